//! Why a request failed, in words that quote neither the request nor the server: either could
//! hold a secret.

use std::io;
use std::time::{Duration, SystemTime};

use super::Conventions;
use crate::scene::{Code, Problem};
use crate::store::gunzip;

/// An error report is never longer.
const REPORT_BYTES: usize = 8 << 10;

/// `Code::Unavailable` marks those that are worth another attempt.
pub struct Failure {
    pub problem: Problem,
    pub retry_after: Option<Duration>,
}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        Self { problem, retry_after: None }
    }
}

impl From<io::Error> for Failure {
    fn from(why: io::Error) -> Self {
        ureq::Error::from(why).into()
    }
}

impl From<ureq::Error> for Failure {
    fn from(why: ureq::Error) -> Self {
        use ureq::Error;
        let passing = |cause: &str| Problem::error(Code::Unavailable, cause);
        let lasting = |cause: &str| Problem::error(Code::Unreadable, cause);
        let insecure = |why: &rustls::Error| lasting(&format!("no secure connection: {why}"));
        Self::from(match why {
            Error::Timeout(_) => passing("the server took too long to answer"),
            Error::HostNotFound => passing("the server's name is not known"),
            Error::ConnectionFailed => passing("the server cannot be reached"),
            Error::ConnectProxyFailed(_) => passing("the proxy does not connect to the server"),
            Error::Io(why) => match why.get_ref().and_then(|inner| inner.downcast_ref()) {
                Some(why) => insecure(why),
                None if why.kind() == io::ErrorKind::UnexpectedEof => return cut_short().into(),
                None => passing(&format!("the server cannot be reached: {why}")),
            },
            Error::Rustls(why) => insecure(&why),
            Error::Tls(why) => lasting(&format!("no secure connection: {why}")),
            Error::Http(_) | Error::BadUri(_) => Problem::malformed("it is not a valid URL"),
            Error::InvalidProxyUrl => lasting("the proxy's address is not valid"),
            _ => lasting("the server's answer is not valid HTTP"),
        })
    }
}

pub fn cut_short() -> Problem {
    Problem::error(Code::Unavailable, "the server's answer was cut short")
}

pub fn of_status(status: u16, is_own_origin: bool) -> Problem {
    let (code, cause) = match status {
        404 | 410 => (Code::Missing, "the server has no such file"),
        401 | 403 | 498 | 499 if !is_own_origin => (
            Code::Unreadable,
            "access is denied by another server than the source's, which gets no token or header",
        ),
        401 => (Code::Unreadable, "access is denied: the server wants a valid token or password"),
        403 => (Code::Unreadable, "access is denied: the server forbids it"),
        407 => (Code::Unreadable, "access is denied: the proxy wants a password"),
        498 => (Code::Unreadable, "access is denied: the token is not valid, or has expired"),
        499 => (Code::Unreadable, "access is denied: the server wants a token"),
        429 => (Code::Unavailable, "the server gets too many requests"),
        408 | 500..=599 => (Code::Unavailable, "the server cannot answer now"),
        _ => (Code::Unreadable, "the server refuses the request"),
    };
    Problem::error(code, format!("{cause} (HTTP {status})"))
}

/// The status of an error that was sent as a successful answer.
pub fn reported_status(body: &[u8], conventions: &Conventions) -> Option<u16> {
    let status_in = conventions.status_in_body.filter(|_| body.len() <= REPORT_BYTES)?;
    status_in(&gunzip(body.to_vec()).ok()?)
}

/// `Retry-After` is seconds, or a date such as `Sun, 06 Nov 1994 08:49:37 GMT`.
pub fn retry_after(text: &str, now: SystemTime) -> Option<Duration> {
    const MONTHS: [&str; 12] =
        ["Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec", "Jan", "Feb"];
    const DAYS_BEFORE_1970: u64 = 719_469;

    if let Ok(seconds) = text.parse() {
        return Some(Duration::from_secs(seconds));
    }
    let words: Vec<&str> = text.split([' ', ':']).collect();
    let number = |at: usize| words.get(at)?.parse::<u16>().ok().map(u64::from);
    let month = MONTHS.iter().position(|month| words.get(2) == Some(month))? as u64;
    // Years that start in March have their leap day last.
    let year = number(3)?.checked_sub(month / 10)?;
    let days = year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + number(1)?;
    let hours = days.checked_sub(DAYS_BEFORE_1970)? * 24 + number(4)?;
    let then = Duration::from_secs((hours * 60 + number(5)?) * 60 + number(6)?);
    Some(then.saturating_sub(now.duration_since(SystemTime::UNIX_EPOCH).ok()?))
}
