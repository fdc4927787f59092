//! Requests: who gets the credentials, redirects, and retries.

use std::io::Read;
use std::ops::Range;
use std::sync::LazyLock;
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use ureq::http::{HeaderMap, Response};
use ureq::tls::{RootCerts, TlsConfig};
use ureq::unversioned::resolver::DefaultResolver;
use ureq::unversioned::transport::{Connector, DefaultConnector};
use ureq::{Agent, Body, BodyReader};

use super::Conventions;
use super::cancellable::Cancellable;
use super::failure::{self, Failure};
use super::url::{Author, Url};
use crate::scene::{Code, Problem, Result, allowance, limits, work};
use crate::store::Header;
use crate::store::limits::REDIRECTS;

pub const ATTEMPTS: u32 = 4;
/// Doubles with each attempt.
const FIRST_PAUSE: Duration = Duration::from_millis(if cfg!(test) { 1 } else { 250 });
const LONGEST_PAUSE: Duration = Duration::from_millis(if cfg!(test) { 20 } else { 10_000 });
const CANCELLATION_INTERVAL: Duration = Duration::from_millis(50);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
const SILENCE_TIMEOUT: Duration = Duration::from_secs(if cfg!(test) { 3 } else { 30 });
const BODY_TIMEOUT: Duration = Duration::from_secs(30 * 60);
const IDLE_CONNECTIONS_PER_HOST: usize = 32;
const CHUNK_BYTES: usize = 64 << 10;
/// A declared length is believed up to this.
const RESERVED_BYTES: usize = 16 << 20;

static AGENT: LazyLock<Agent> = LazyLock::new(|| {
    // It fails only if there is a provider already.
    #[expect(deprecated, reason = "ring lacks post-quantum key exchange, but needs no aws-lc")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let config = Agent::config_builder()
        .tls_config(TlsConfig::builder().root_certs(RootCerts::PlatformVerifier).build())
        .user_agent(concat!("Tilescope/", env!("CARGO_PKG_VERSION")))
        .http_status_as_error(false)
        .max_redirects(0)
        .max_idle_connections(4 * IDLE_CONNECTIONS_PER_HOST)
        .max_idle_connections_per_host(IDLE_CONNECTIONS_PER_HOST)
        .timeout_connect(Some(CONNECT_TIMEOUT))
        .timeout_per_read(Some(SILENCE_TIMEOUT))
        .timeout_per_write(Some(SILENCE_TIMEOUT))
        .timeout_recv_response(Some(SILENCE_TIMEOUT))
        .timeout_recv_body(Some(BODY_TIMEOUT))
        .build();
    let connector = DefaultConnector::new().chain(Cancellable);
    Agent::with_parts(config, connector, DefaultResolver::default())
});

/// Holds a source's credentials, which go to `origin` and nowhere else. The default has none.
#[derive(Clone, Default)]
pub struct Client {
    pub origin: String,
    pub query: String,
    pub headers: Vec<Header>,
    pub conventions: Conventions,
}

/// A successful answer whose body has yet to be read.
pub struct Answer {
    /// After redirects, and without the source's query.
    pub url: Url,
    pub status: u16,
    headers: HeaderMap,
    length: Option<u64>,
    is_own_origin: bool,
    conventions: Conventions,
    reader: BodyReader<'static>,
    body: Vec<u8>,
}

pub type Attempt<T> = std::result::Result<T, Failure>;

impl Client {
    pub fn read(&self, url: &Url) -> Result<Vec<u8>> {
        self.get(url, None, Answer::document)
    }

    /// `take` runs once for each attempt that is answered. A range is not empty, and may get
    /// status 416.
    pub fn get<T>(
        &self,
        url: &Url,
        range: Option<&Range<u64>>,
        take: impl Fn(Answer) -> Attempt<T>,
    ) -> Result<T> {
        work::waiting_for_network(|| {
            let mut attempts = 0;
            loop {
                let failure = match self.follow(url, range).and_then(&take) {
                    Ok(value) => return Ok(value),
                    Err(failure) => failure,
                };
                check_wanted()?;
                let back_off = FIRST_PAUSE * (1 << attempts);
                attempts += 1;
                if failure.problem.code != Code::Unavailable || attempts == ATTEMPTS {
                    return Err(failure.problem);
                }
                pause(failure.retry_after.unwrap_or_default().clamp(back_off, LONGEST_PAUSE))?;
            }
        })
    }

    fn follow(&self, url: &Url, range: Option<&Range<u64>>) -> Attempt<Answer> {
        let mut url = url.clone();
        for _ in 0..=REDIRECTS {
            check_wanted()?;
            let (head, body) = self.send(&url, range)?.into_parts();
            let mut answer = Answer {
                status: head.status.as_u16(),
                headers: head.headers,
                length: body.content_length(),
                is_own_origin: url.origin == self.origin,
                conventions: self.conventions,
                reader: body.into_reader(),
                body: Vec::new(),
                url,
            };
            if matches!((answer.status, range), (200 | 203 | 204, _) | (206 | 416, Some(_))) {
                return Ok(answer);
            }
            // A connection serves again only if its answer is read to the end.
            let _ = answer.start(CHUNK_BYTES);
            let location = answer.headers.get("location");
            let (301..=303 | 307 | 308, Some(location)) = (answer.status, location) else {
                return Err(answer.failure(answer.status));
            };
            let target =
                answer.url.join(&String::from_utf8_lossy(location.as_bytes()), Author::Server);
            url = target.map_err(|why| Problem {
                message: format!("the server's redirect is not followed: {}", why.message),
                ..why
            })?;
        }
        let message = format!("the server redirects more than {REDIRECTS} times");
        Err(Problem::error(Code::Unreadable, message).into())
    }

    fn send(&self, url: &Url, range: Option<&Range<u64>>) -> Attempt<Response<Body>> {
        let (query, headers) = match url.origin == self.origin {
            true => (self.query.as_str(), self.headers.as_slice()),
            false => ("", &[][..]),
        };
        let mut request = AGENT.get(url.with_parameters(query));
        for header in headers {
            request = request.header(&header.name, &header.value);
        }
        request = match range {
            Some(range) => request
                .header("range", format!("bytes={}-{}", range.start, range.end - 1))
                .header("accept-encoding", "identity"),
            None => request.header("accept-encoding", "gzip"),
        };
        if AGENT.config().proxy().is_some() && url.is_loopback() {
            request = request.config().proxy(None).build();
        }
        Ok(request.call()?)
    }
}

impl Answer {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    /// The body so far, after reading until it has `count` bytes or ends.
    pub fn start(&mut self, count: usize) -> Attempt<&[u8]> {
        while self.body.len() < count {
            check_wanted()?;
            let chunk = CHUNK_BYTES.min(count - self.body.len());
            allowance::receive(chunk)?;
            if self.reader.by_ref().take(chunk as u64).read_to_end(&mut self.body)? < chunk {
                break;
            }
        }
        Ok(&self.body)
    }

    /// The whole body, as sent.
    pub fn bytes(&mut self, limit: usize) -> Attempt<Vec<u8>> {
        let declared = usize::try_from(self.length.unwrap_or(0)).unwrap_or(usize::MAX);
        self.body.reserve(limits::check("bytes", declared, limit)?.min(RESERVED_BYTES));
        if limits::check("bytes", self.start(limit + 1)?.len(), limit)? < declared {
            return Err(failure::cut_short().into());
        }
        allowance::earn(self.body.len());
        Ok(std::mem::take(&mut self.body))
    }

    /// The whole body, unless it reports an error.
    pub fn document(mut self) -> Attempt<Vec<u8>> {
        let bytes = self.bytes(limits::RESOURCE_BYTES)?;
        failure::reported_status(&bytes, &self.conventions)
            .map_or(Ok(bytes), |status| Err(self.failure(status)))
    }

    fn failure(&self, status: u16) -> Failure {
        let wait = self.header("retry-after");
        Failure {
            problem: failure::of_status(status, self.is_own_origin),
            retry_after: wait.and_then(|text| failure::retry_after(text, SystemTime::now())),
        }
    }
}

fn check_wanted() -> Result<()> {
    match work::is_cancelled() {
        true => Err(Problem::error(Code::Cancelled, "it is no longer wanted")),
        false => Ok(()),
    }
}

fn pause(length: Duration) -> Result<()> {
    let start = Instant::now();
    while let Some(left) = length.checked_sub(start.elapsed()) {
        check_wanted()?;
        thread::sleep(left.min(CANCELLATION_INTERVAL));
    }
    Ok(())
}
