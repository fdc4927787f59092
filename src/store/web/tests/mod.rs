mod packages;
mod requests;
#[path = "../../../../tests/suite/harness/server.rs"]
mod server;

use std::path::Path;

use self::server::{Request, Response, Server};
use super::url::{Author, Url};
use crate::formats::CONVENTIONS;
use crate::scene::{Code, Result};
use crate::source::Source;
use crate::store::tests::gzip;
use crate::store::{Resource, public_name};

fn open(url: &str) -> Result<Resource> {
    Resource::open(Path::new(url), &[], CONVENTIONS)
}

/// With a password, a query and a header.
fn open_with_secrets(server: &Server, path: &str) -> Result<Resource> {
    let url = server.url(path).replace("://", "://me:secret@") + "?token=secret&v=1";
    Resource::open(Path::new(&url), &["X-Key: secret".parse().unwrap()], CONVENTIONS)
}

/// As a local file would refer to it, so that nothing is requested yet.
fn referred(url: &str) -> Resource {
    let folder = tempfile::tempdir().unwrap();
    Resource::open(folder.path(), &[], CONVENTIONS).unwrap().join(url)
}

fn text(resource: &Resource) -> String {
    String::from_utf8(resource.read().unwrap()).unwrap()
}

fn echo(request: &Request) -> Response {
    Response::ok(format!("{}?{}", request.path, request.query))
}

fn redirect(to: &str) -> Response {
    Response::status(302).with("Location", to)
}

fn credentials(request: &Request) -> (&str, Option<&str>, Option<&str>) {
    (&request.query, request.header("x-key"), request.header("authorization"))
}

const ALL_CREDENTIALS: (&str, Option<&str>, Option<&str>) =
    ("token=secret&v=1", Some("secret"), Some("Basic bWU6c2VjcmV0"));

#[test]
fn references_resolve_as_urls() {
    let (base, _) = Url::parse("HTTPS://Maps.example:443/a/b/tileset.json#top").unwrap();
    for (reference, expected) in [
        ("..\\x y/城+1%.glb#top", "https://maps.example/a/x%20y/%E5%9F%8E%2B1%25.glb"),
        ("./c%20d?e=f+g h", "https://maps.example/a/b/c%20d?e=f+g%20h"),
        ("../../../../c", "https://maps.example/c"),
        ("a.b:c?d='e'", "https://maps.example/a/b/a.b:c?d='e'"),
        ("/c/.", "https://maps.example/c/"),
        ("?f=json", "https://maps.example/a/b/tileset.json?f=json"),
        ("//other.example", "https://other.example/"),
        ("http://maps.example@[::1]:81/c/..", "http://[::1]:81/"),
    ] {
        assert_eq!(base.join(reference, Author::Document).unwrap().with_parameters(""), expected);
    }
    assert_eq!(base.join("/a+b", Author::Server).unwrap().path, "/a+b");
    assert!(!base.is_loopback() && Url::parse("http://[::1]:81").unwrap().0.is_loopback());
    for invalid in ["http://", "http://a:b/", "http://a b/", "ftp://a/"] {
        assert!(Url::parse(invalid).is_err(), "{invalid}");
    }
}

#[test]
fn each_reference_is_one_request_on_one_connection() {
    let server =
        Server::start(
            |it| if it.path.ends_with("absent") { Response::status(404) } else { echo(it) },
        );
    let source = open(&server.url("/a/tileset.json?token=1&v=1")).unwrap();
    assert_eq!((source.name().as_str(), source.is_remote()), ("tileset.json", true));
    assert_eq!(text(&source), "/a/tileset.json?token=1&v=1");
    assert_eq!(source.join("absent").read().unwrap_err().code, Code::Missing);
    let tile = source.join("b/c d+e?v=2");
    assert!(tile.exists());
    assert_eq!((tile.name(), text(&tile)), ("b/c d+e".into(), "/a/b/c%20d%2Be?v=2&token=1".into()));
    assert_ne!(tile.key(), tile.join("?v=3").key());
    assert_eq!(source.join("../x?y").name(), server.url("/x"));
    assert_eq!(text(&source.join("data:,x").join("y")), "/a/y?token=1&v=1");
    assert_eq!((server.requests().len(), server.connections()), (4, 1));
}

#[test]
fn credentials_go_to_the_own_origin_only() {
    let other = Server::start(echo);
    let away = other.url("/landed");
    let own = Server::start(move |it| match it.path.as_str() {
        "/away" => redirect(&away),
        "/old" => redirect("new/tileset.json"),
        _ => echo(it),
    });
    let source = open_with_secrets(&own, "/old").unwrap();
    assert_eq!(text(&source.join("a")), "/new/a?token=secret&v=1");
    assert_eq!(text(&source.join(&own.url("/b"))), "/b?token=secret&v=1");
    assert_eq!(text(&source.join("/away")), "/landed?");
    assert_eq!(text(&source.join(&other.url("/c"))), "/c?");
    assert_eq!(text(&source.join(other.url("/d").trim_start_matches("http:"))), "/d?");
    assert_eq!(text(&open_with_secrets(&own, "/away").unwrap().join("e")), "/e?");

    let folder = tempfile::tempdir().unwrap();
    let local =
        Resource::open(folder.path(), &["X-Key: secret".parse().unwrap()], CONVENTIONS).unwrap();
    assert_eq!(text(&local.join(&other.url("/f"))), "/f?");
    assert!(own.requests().iter().all(|it| credentials(it) == ALL_CREDENTIALS));
    assert!(other.requests().iter().all(|it| credentials(it) == ("", None, None)));
}

#[test]
fn secrets_are_never_shown() {
    let server = Server::start(|_| Response::ok(r#"{"error":{"code":498,"message":"secret"}}"#));
    for password in ["secret", "a/secret", "secret?a", "secret#a"] {
        let url =
            server.url("/a?token=secret#secret").replace("://", &format!("://me:{password}@"));
        assert_eq!(public_name(Path::new(&url)), server.url("/a"));
        let source = Source::Path(url.into());
        let problem = source.open(Default::default(), &[]).err().unwrap();
        assert!(!format!("{source} {source:?} {problem:?}").contains("secret"));
    }
    assert_eq!(public_name(Path::new("a#b?c")), "a#b?c");
}

#[test]
fn a_server_cannot_name_a_local_file() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let path = file.path().to_str().unwrap();
    let (url, zip) = (format!("file://{path}"), crate::store::tests::zip_of_names(&["a"]));
    let target = url.clone();
    let server = Server::start(move |it| match it.path.as_str() {
        "/tileset.json" => echo(it),
        "/package" => Response::file(it, &zip),
        "/moved" => redirect(&target),
        _ => Response::status(404),
    });
    for source in ["/tileset.json", "/package"].map(|it| open(&server.url(it)).unwrap()) {
        for reference in [path, &url, &format!("file:{path}"), &("../".repeat(20) + path)] {
            assert!(source.join(reference).read().is_err(), "{reference}");
            assert!(source.join("data:,").join(reference).read().is_err(), "{reference}");
        }
    }
    assert_eq!(open(&server.url("/moved")).unwrap_err().code, Code::Unsupported);
}

#[test]
fn a_folder_stands_for_its_tileset_unless_it_answers_itself() {
    let server = Server::start(|it| match (it.path.as_str(), it.query.as_str()) {
        ("/page" | "/page/" | "/service", "") => Response::ok(gzip(b"<!DOCTYPE html><html>")),
        ("/closed/", _) => Response::status(403),
        ("/own/" | "/service", _) => echo(it),
        ("/service/tileset.json" | "/nothing/tileset.json", _) => Response::status(404),
        (path, _) if path.ends_with("/tileset.json") => echo(it),
        _ => Response::status(404),
    });
    for (path, found) in [
        ("/page", "/page/tileset.json?"),
        ("/page/", "/page/tileset.json?"),
        ("/closed/", "/closed/tileset.json?"),
        ("/absent", "/absent/tileset.json?"),
        ("/own/", "/own/?"),
        ("/service", "/service?f=json"),
    ] {
        assert_eq!(text(&open(&server.url(path)).unwrap()), found);
    }
    assert_eq!(open(&server.url("/nothing")).unwrap_err().code, Code::Missing);
}

#[test]
fn a_large_document_is_fetched_whole_once() {
    let large = "tile ".repeat(20_000);
    for (has_ranges, encodings) in [(true, &["identity", "gzip"][..]), (false, &["identity"])] {
        let body = large.clone();
        let server = Server::start(move |it| match it.header("range") {
            None => Response::ok(gzip(body.as_bytes())),
            Some(_) if has_ranges => Response::file(it, body.as_bytes()),
            Some(_) => Response::ok(body.clone()),
        });
        assert!(text(&open(&server.url("/a")).unwrap()) == large);
        let requests = server.requests();
        let sent: Vec<_> = requests.iter().flat_map(|it| it.header("accept-encoding")).collect();
        assert_eq!((sent.as_slice(), server.connections()), (encodings, 1));
    }
}

#[test]
fn without_conventions_nothing_is_guessed_and_no_body_is_an_error() {
    const REPORT: &str = r#"{"error":{"code":498}}"#;
    let server = Server::start(|it| match it.path.as_str() {
        "/absent" => Response::status(404),
        _ => Response::ok(REPORT),
    });
    let open = |path| Resource::open(Path::new(&server.url(path)), &[], Default::default());
    assert_eq!(open("/absent").unwrap_err().code, Code::Missing);
    assert_eq!(text(&open("/report").unwrap()), REPORT);
    assert_eq!(server.requests().len(), 2);
}
