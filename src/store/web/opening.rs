//! Finds out what the URL that a user gave leads to.

use std::ops::Range;
use std::sync::Arc;

use base64::Engine;
use parking_lot::Mutex;

use super::client::{Answer, Attempt, Client};
use super::ranges::{RemotePackage, Version, no_ranges};
use super::url::{Author, Url};
use super::{Conventions, Remote, Site};
use crate::scene::{Code, Problem, Result};
use crate::store::package::is_zip;
use crate::store::reference::folder_of;
use crate::store::{Header, foreign, gunzip};

/// Holds a small document whole, and is little to fetch again with a large one.
const PROBE: Range<u64> = 0..16 << 10;
/// A server's page about a folder or a service is never longer.
const PAGE_BYTES: usize = 1 << 20;

pub enum Opened {
    File(Remote),
    Package(Box<RemotePackage>),
}

enum Found {
    File(Vec<u8>),
    Package(Version),
}

pub fn open(text: &str, headers: &[Header], conventions: Conventions) -> Result<Opened> {
    let (mut asked, userinfo) = Url::parse(text)?;
    let mut headers = headers.to_vec();
    if let Some(mut userinfo) = userinfo
        && headers.iter().all(|header| header.name != "authorization")
    {
        userinfo.extend((!userinfo.contains(&b':')).then_some(b':'));
        let encoded = base64::engine::general_purpose::STANDARD.encode(userinfo);
        headers.push(format!("Authorization: Basic {encoded}").parse()?);
    }
    let query = std::mem::take(&mut asked.query);
    let client = Client { origin: asked.origin.clone(), query, headers, conventions };
    let (url, found) = find(&client, &asked)?;
    let home = Some((url.origin.clone(), folder_of(&url.path).to_owned()));
    Ok(match found {
        Found::File(bytes) => {
            let site = Arc::new(Site { client, home, is_offline: false });
            Opened::File(Remote { site, url, fetched: Mutex::new(Some(bytes)) })
        }
        Found::Package(version) => {
            // Without a home, no address gets the name of an entry.
            let site = Arc::new(Site { client, home: None, is_offline: false });
            Opened::Package(Box::new(RemotePackage::open(site, asked, url, version)?))
        }
    })
}

/// The URL's own answer, or failing that the first that the conventions lead to.
fn find(client: &Client, asked: &Url) -> Result<(Url, Found)> {
    let Conventions { index_files, data_queries, expected, .. } = client.conventions;
    let is_folder = asked.path.ends_with('/');
    let (url, problem) = match probe(client, asked) {
        Ok((url, Found::File(bytes))) if is_web_page(&bytes) => {
            let why = format!("the server answers with a web page, not with {expected}");
            (url, Problem::error(Code::UnknownFormat, why))
        }
        // Hosts that list no folders forbid them.
        Err(why) if why.code == Code::Missing || (is_folder && why.code == Code::Unreadable) => {
            (asked.clone(), why)
        }
        own => return own,
    };
    let folder = Url { path: format!("{}/", url.path.trim_end_matches('/')), ..url.clone() };
    let queries = if problem.code == Code::UnknownFormat { data_queries } else { &[] };
    let below = index_files.iter().map(|name| folder.join(name, Author::Document));
    for guess in below.chain(queries.iter().map(|query| url.join(query, Author::Document))) {
        match fetch(client, &guess?) {
            Ok((_, Found::File(bytes))) if is_web_page(&bytes) => {}
            Err(why) if why.code == Code::Missing => {}
            Err(why) if why.code == Code::Unreadable && !is_folder => {}
            found => return found,
        }
    }
    Err(problem)
}

fn probe(client: &Client, url: &Url) -> Result<(Url, Found)> {
    match client.get(url, Some(&PROBE), |answer| Ok((answer.url.clone(), identify(answer)?)))? {
        (url, Some(found)) => Ok((url, found)),
        // Asking for the rest would forgo gzip.
        (url, None) => fetch(client, &url),
    }
}

/// Nothing for a plain file of which the answer holds only a part.
fn identify(mut answer: Answer) -> Attempt<Option<Found>> {
    let stated = Version::of(&answer);
    let is_whole = match &stated {
        Some((version, range)) => *range == (0..version.length),
        None => !matches!(answer.status, 206 | 416),
    };
    let is_package = is_zip(&answer.start(4)?);
    if is_whole && !is_package {
        return Ok(Some(Found::File(answer.document()?)));
    }
    if is_package && stated.is_none() {
        return Err(no_ranges().into());
    }
    // Frees the connection for the next request.
    answer.start(PROBE.end as usize + 1)?;
    Ok(stated.filter(|_| is_package).map(|(version, _)| Found::Package(version)))
}

fn fetch(client: &Client, url: &Url) -> Result<(Url, Found)> {
    client.get(url, None, |answer| Ok((answer.url.clone(), Found::File(answer.document()?))))
}

fn is_web_page(bytes: &[u8]) -> bool {
    bytes.len() <= PAGE_BYTES
        && gunzip(bytes.to_vec()).is_ok_and(|text| foreign::is_web_page(&text))
}
