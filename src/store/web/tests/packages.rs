use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use super::*;
use crate::store::tests::{stored, zip_of, zip_of_names};

#[test]
fn a_package_is_read_by_ranges() {
    let names: Vec<_> = (0..2000).map(|node| format!("{node}/{}", "x".repeat(200))).collect();
    let filler = vec![0; 4 << 20];
    let mut files: Vec<_> = names.iter().map(|name| (name.as_str(), name.as_bytes())).collect();
    let long_name = "y".repeat(3000);
    files.extend([("filler", &filler[..]), (&long_name, b"long")]);
    let (zip, sent) = (zip_of(&files, stored()), Arc::new(AtomicUsize::new(0)));
    let counter = Arc::clone(&sent);
    let server = Server::start(move |it| {
        let response = Response::file(it, &zip);
        counter.fetch_add(response.body.len(), SeqCst);
        response
    });
    let top = open_with_secrets(&server, "/no-extension").unwrap();
    assert!(top.is_folder() && !top.is_remote() && !top.join("absent").exists());
    assert_eq!((top.list().len(), server.requests().len()), (2002, 3));
    for name in names.iter().step_by(400) {
        assert_eq!(text(&top.join(name)), *name);
    }
    assert_eq!((server.requests().len(), server.connections()), (8, 1));
    assert_eq!(text(&top.join(&long_name)), "long");
    assert!(sent.load(SeqCst) < 600_000);
    assert!(server.requests().iter().all(|it| credentials(it) == ALL_CREDENTIALS));
}

#[test]
fn a_package_that_changes_or_goes_away_is_reported() {
    let state = Arc::new(AtomicUsize::new(0));
    let (seen, zip) = (Arc::clone(&state), zip_of_names(&["a"]));
    let server = Server::start(move |it| match seen.load(SeqCst) {
        0 => Response::file(it, &zip).with("ETag", "\"1\""),
        1 => Response::file(it, &zip).with("ETag", "\"2\""),
        2 => Response::file(it, &zip_of_names(&["a", "b"])),
        _ => Response::status(503),
    });
    let entry = open(&server.url("/a.slpk")).unwrap().join("a");
    for (next, cause) in [(1, "has changed"), (2, "has changed"), (3, "HTTP 503")] {
        state.store(next, SeqCst);
        assert!(entry.read().unwrap_err().message.contains(cause), "{next}");
    }
    state.store(0, SeqCst);
    assert_eq!(text(&entry), "a");
}

#[test]
fn an_expired_redirect_is_followed_anew() {
    let signature = Arc::new(AtomicUsize::new(0));
    let (valid, zip) = (Arc::clone(&signature), zip_of_names(&["a"]));
    let server =
        Server::start(move |it| match (it.path.as_str(), valid.load(SeqCst).to_string()) {
            ("/a.3tz", valid) => redirect(&format!("/signed?{valid}")),
            (_, valid) if it.query == valid => Response::file(it, &zip),
            _ => Response::status(403),
        });
    let entry = open(&server.url("/a.3tz")).unwrap().join("a");
    signature.store(1, SeqCst);
    assert_eq!(text(&entry), "a");
}

#[test]
fn a_host_without_ranges_is_named_before_its_body_arrives() {
    let server =
        Server::start(|_| Response::ok(zip_of_names(&["a"])).with("Content-Length", "900000000"));
    let problem = open(&server.url("/a.slpk")).unwrap_err();
    assert!(problem.message.contains("range requests"), "{problem}");
    assert_eq!(server.requests().len(), 1);
}
