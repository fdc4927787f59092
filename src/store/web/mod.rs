//! Files and packages on HTTP servers.

mod cancellable;
mod client;
mod failure;
mod opening;
mod ranges;
#[cfg(test)]
mod tests;
mod url;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use self::client::Client;
pub use self::opening::{Opened, open};
use self::url::{Author, Url};
use super::reference::unescape;
use crate::scene::{Code, Result};

/// What all the addresses that one source leads to share. The default is that of a local source.
#[derive(Default)]
pub struct Site {
    client: Client,
    /// The origin and the folder that names are relative to.
    home: Option<(String, String)>,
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
        let read = self.read().map(|bytes| *self.fetched() = Some(bytes));
        !read.is_err_and(|problem| problem.code == Code::Missing)
    }

    pub fn read(&self) -> Result<Vec<u8>> {
        let fetched = self.fetched().take();
        fetched.map_or_else(|| self.site.client.read(&self.url), Ok)
    }

    fn fetched(&self) -> MutexGuard<'_, Option<Vec<u8>>> {
        self.fetched.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
