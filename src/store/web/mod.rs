//! Files and packages on HTTP servers.

mod cancellable;
mod client;
mod conventions;
mod failure;
mod opening;
mod ranges;
#[cfg(test)]
mod tests;
mod url;

use std::sync::Arc;

use parking_lot::Mutex;

use self::client::Client;
pub use self::conventions::Conventions;
pub use self::opening::{Opened, open};
use self::url::{Author, Url};
use super::Store;
use super::reference::unescape;
use crate::scene::{Code, Result};

/// What all the addresses that one source leads to share.
#[derive(Default)]
pub struct Site {
    client: Client,
    /// The origin and the folder that names are relative to.
    home: Option<(String, String)>,
    /// Every address names nothing, so that a mutated file cannot cause a request.
    is_offline: bool,
}

impl Site {
    /// For the URLs in a local source's files, which get no credentials.
    pub fn local(conventions: Conventions) -> Self {
        Self { client: Client { conventions, ..Client::default() }, ..Self::default() }
    }

    #[cfg(any(test, feature = "fuzz"))]
    pub fn offline() -> Self {
        Self { is_offline: true, ..Self::default() }
    }
}

/// A store, and the site through which the URLs in its files are requested.
pub struct WithSite<S> {
    pub store: S,
    pub site: Arc<Site>,
}

impl<S: Store> Store for WithSite<S> {
    fn read(&self, path: &str) -> Result<Vec<u8>> {
        self.store.read(path)
    }

    fn contains(&self, path: &str) -> bool {
        self.store.contains(path)
    }

    fn is_spelt(&self, path: &str) -> bool {
        self.store.is_spelt(path)
    }

    fn list(&self, folder: &str) -> Vec<String> {
        self.store.list(folder)
    }

    fn site(&self) -> Arc<Site> {
        Arc::clone(&self.site)
    }
}

/// Whether a text is a redirect, a pause or a report of an error that a server could send.
#[cfg(any(test, feature = "fuzz"))]
pub fn understands(text: &str, conventions: &Conventions) -> bool {
    let base = Url::parse("https://example.test/a/b?c=d").map(|(url, _)| url);
    let moved = base.and_then(|base| base.join(text, Author::Server));
    moved.is_ok_and(|url| url.with_parameters(text).is_empty() | url.is_loopback())
        | failure::retry_after(text, std::time::UNIX_EPOCH).is_some()
        | ranges::content_range(text).is_some()
        | failure::reported_status(text.as_bytes(), conventions).is_some()
}

/// An address on a server.
pub struct Remote {
    site: Arc<Site>,
    url: Url,
    /// What was fetched before it was asked for. The next read takes it.
    fetched: Mutex<Option<Vec<u8>>>,
}

impl Remote {
    pub fn parse(site: Arc<Site>, url: &str) -> Result<Self> {
        Ok(Self { site, url: Url::parse(url)?.0, fetched: Mutex::default() })
    }

    pub fn join(&self, reference: &str) -> Result<Self> {
        let url = self.url.join(reference, Author::Document)?;
        Ok(Self { site: Arc::clone(&self.site), url, fetched: Mutex::default() })
    }

    pub fn name(&self) -> String {
        let Url { origin, path, .. } = &self.url;
        let home = self.site.home.as_ref().filter(|(home, _)| home == origin);
        match home.and_then(|(_, folder)| path.strip_prefix(folder)) {
            Some(relative) => unescape(relative).into_owned(),
            None => format!("{origin}{}", unescape(path)),
        }
    }

    /// The reference's own, without the source's.
    pub fn query(&self) -> &str {
        &self.url.query
    }

    pub fn is_folder(&self) -> bool {
        self.url.path.ends_with('/')
    }

    /// True as well where the server does not tell, so that reading it gives the real cause.
    pub fn exists(&self) -> bool {
        let read = self.read().map(|bytes| *self.fetched.lock() = Some(bytes));
        !read.is_err_and(|problem| problem.code == Code::Missing)
    }

    pub fn read(&self) -> Result<Vec<u8>> {
        if self.site.is_offline {
            return Err(super::missing());
        }
        let fetched = self.fetched.lock().take();
        fetched.map_or_else(|| self.site.client.read(&self.url), Ok)
    }
}
