use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, SystemTime};

use super::*;
use crate::scene::work::{Cores, Work};
use crate::store::limits::REDIRECTS;
use crate::store::web::client::ATTEMPTS;
use crate::store::web::failure::retry_after;

fn cut(after: usize) -> Response {
    Response { cut_after: Some(after), ..Response::ok(vec![0; 300_000]) }
}

#[test]
fn passing_failures_are_tried_again() {
    let failures: [fn() -> Response; 6] = [
        || Response::status(408),
        || Response::status(429).with("Retry-After", "86400"),
        || Response::status(503),
        || Response::ok(r#"{"error":{"code":500}}"#),
        || cut(0),
        || cut(500),
    ];
    for failure in failures {
        let count = AtomicUsize::new(0);
        let server = Server::start(move |it| match count.fetch_add(1, SeqCst) {
            ..2 => failure(),
            _ => echo(it),
        });
        assert_eq!(text(&referred(&server.url("/a"))), "/a?");
        let server = Server::start(move |_| failure());
        assert_eq!(referred(&server.url("/a")).read().unwrap_err().code, Code::Unavailable);
        assert_eq!(server.requests().len(), ATTEMPTS as usize);
    }
}

#[test]
fn a_silent_server_is_asked_again() {
    let (_held, silence) = mpsc::channel::<()>();
    let silence = Mutex::new(Some(silence));
    let server = Server::start(move |it| {
        let first = silence.lock().unwrap().take();
        first.map_or_else(|| echo(it), |silence| cut(silence.iter().count()))
    });
    assert_eq!(text(&referred(&server.url("/a"))), "/a?");
}

#[test]
fn lasting_failures_say_why_at_once() {
    let server = Server::start(|it| match it.path[1..].split_once('/').unwrap() {
        ("status", status) => Response::status(status.parse().unwrap()),
        ("report", code) => {
            Response::ok(gzip(format!(r#"{{"error":{{"code":{code}}}}}"#).as_bytes()))
        }
        ("length", length) => Response::status(200).with("Content-Length", length),
        _ => redirect(&it.path),
    });
    for (path, code, cause, requests) in [
        ("/status/410", Code::Missing, "HTTP 410", 1),
        ("/status/401", Code::Unreadable, "access is denied", 1),
        ("/status/403", Code::Unreadable, "access is denied", 1),
        ("/report/404", Code::Missing, "no such file", 1),
        ("/report/498", Code::Unreadable, "token", 1),
        ("/report/499", Code::Unreadable, "token", 1),
        ("/length/9000000000", Code::TooLarge, "over the limit", 1),
        ("/circle/", Code::Unreadable, "redirects", REDIRECTS + 1),
    ] {
        let before = server.requests().len();
        let problem = referred(&server.url(path)).read().unwrap_err();
        assert_eq!((problem.code, server.requests().len() - before), (code, requests), "{path}");
        assert!(problem.message.contains(cause), "{problem}");
    }
}

#[test]
fn retry_after_is_seconds_or_a_date() {
    let now = SystemTime::UNIX_EPOCH + Duration::from_secs(784_111_770);
    let seconds = |text| retry_after(text, now).map(|wait| wait.as_secs());
    let texts = ["3", "Sun, 06 Nov 1994 08:49:37 GMT", "Sat, 01 Jan 1994 00:00:00 GMT", "soon"];
    assert_eq!(texts.map(seconds), [Some(3), Some(7), Some(0), None]);
}

#[test]
fn a_request_frees_its_core_and_can_be_cancelled() {
    #[derive(Default)]
    struct Waiting(AtomicBool);

    impl Cores for Waiting {
        fn give_back(self: Arc<Self>, for_network: bool) {
            self.0.store(for_network, SeqCst);
        }

        fn take_again(&self) {
            self.0.store(false, SeqCst);
        }
    }

    for status in [200, 503] {
        let (cores, cancelled) = (Arc::<Waiting>::default(), Arc::<AtomicBool>::default());
        let work = Work { cores: cores.clone(), cancelled: Arc::clone(&cancelled) };
        let server = Server::start(move |_| {
            cancelled.store(cores.0.load(SeqCst), SeqCst);
            Response { status, ..Response::ok("body") }
        });
        let problem = work.run(|| referred(&server.url("/a")).read()).unwrap_err();
        assert_eq!((problem.code, server.requests().len()), (Code::Cancelled, 1));
    }
}

#[cfg(not(windows))]
#[test]
fn a_cancelled_request_hangs_up_on_a_silent_server() {
    use std::io::{Read, Write};

    struct Unlimited;

    impl Cores for Unlimited {
        fn give_back(self: Arc<Self>, _: bool) {}

        fn take_again(&self) {}
    }

    let cancelled = Arc::<AtomicBool>::default();
    let work = Work { cores: Arc::new(Unlimited), cancelled: Arc::clone(&cancelled) };
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/a", listener.local_addr().unwrap());
    let server = std::thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        cancelled.store(true, SeqCst);
        // Each byte renews the client's patience, so only the cancelling can end the wait.
        stream.set_read_timeout(Some(Duration::from_secs(1))).unwrap();
        b"HTTP/1.1 200 OK".iter().any(|&byte| {
            stream.read_to_end(&mut Vec::new()).is_ok() || stream.write_all(&[byte]).is_err()
        })
    });
    let problem = work.run(|| referred(&url).read()).unwrap_err();
    assert_eq!(problem.code, Code::Cancelled);
    assert!(server.join().unwrap(), "the client stayed to the end");
}
