//! A package on a static host, read by range requests.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use parking_lot::Mutex;
use rawzip::ReaderAt;

use super::client::{Answer, Attempt};
use super::failure::cut_short;
use super::url::Url;
use super::{Site, WithSite};
use crate::scene::{Code, Problem, Result};
use crate::store::package::{Package, PackageFile};

/// Holds the zip's end record, and the whole directory of a small package.
const TAIL_BYTES: u64 = 256 << 10;
/// How much of a larger directory is fetched at once.
const WINDOW_BYTES: u64 = 8 << 20;

/// What tells one state of a file from the next.
#[derive(Clone)]
pub struct Version {
    pub length: u64,
    tag: Option<String>,
}

impl Version {
    /// With the range that the answer holds.
    pub fn of(answer: &Answer) -> Option<(Self, Range<u64>)> {
        let stated = answer.header("content-range").filter(|_| answer.status == 206)?;
        let (range, length) = content_range(stated)?;
        let tag = answer.header("etag").or_else(|| answer.header("last-modified"));
        let tag = tag.map(|tag| tag.trim_start_matches("W/").to_owned());
        Some((Self { length, tag }, range))
    }

    fn differs_from(&self, other: &Self) -> bool {
        let tags = self.tag.as_ref().zip(other.tag.as_ref());
        self.length != other.length || tags.is_some_and(|(a, b)| a != b)
    }
}

/// Reads `bytes 0-99/1000`.
pub fn content_range(stated: &str) -> Option<(Range<u64>, u64)> {
    let (range, length) = stated.strip_prefix("bytes")?.trim_start().split_once('/')?;
    let (first, last) = range.split_once('-')?;
    let range = first.parse().ok()?..last.parse::<u64>().ok()?.checked_add(1)?;
    Some((range, length.parse().ok()?))
}

pub type RemotePackage = WithSite<Package<RemoteFile>>;

impl RemotePackage {
    /// `url` is where the redirects from `asked` ended.
    pub fn open(site: Arc<Site>, asked: Url, url: Url, version: Version) -> Result<Self> {
        let length = version.length;
        let (tail, window) = Default::default();
        let url = Mutex::new(url);
        let mut file = RemoteFile { site: Arc::clone(&site), asked, url, version, tail, window };
        file.tail = file.piece(length.saturating_sub(TAIL_BYTES)..length)?;
        Ok(Self { store: Package::open(file, length)?, site })
    }
}

pub struct RemoteFile {
    site: Arc<Site>,
    asked: Url,
    url: Mutex<Url>,
    version: Version,
    tail: Piece,
    window: Mutex<Piece>,
}

#[derive(Default)]
struct Piece {
    offset: u64,
    bytes: Vec<u8>,
}

impl Piece {
    fn copy_to(&self, target: &mut [u8], offset: u64) -> Option<usize> {
        let start = usize::try_from(offset.checked_sub(self.offset)?).ok()?;
        let held = self.bytes.get(start..).filter(|held| !held.is_empty())?;
        let count = held.len().min(target.len());
        target[..count].copy_from_slice(&held[..count]);
        Some(count)
    }
}

impl RemoteFile {
    fn piece(&self, range: Range<u64>) -> Result<Piece> {
        let offset = range.start;
        if range.is_empty() {
            return Ok(Piece::default());
        }
        let current = || self.url.lock();
        let get = |url: &Url| self.site.client.get(url, Some(&range), |it| self.take(it, &range));
        let url = current().clone();
        let (bytes, landed) = match get(&url) {
            // A redirect often leads to a signed address, which expires.
            Err(why)
                if url != self.asked && matches!(why.code, Code::Unreadable | Code::Missing) =>
            {
                get(&self.asked)?
            }
            other => other?,
        };
        *current() = landed;
        Ok(Piece { offset, bytes })
    }

    fn take(&self, mut answer: Answer, range: &Range<u64>) -> Attempt<(Vec<u8>, Url)> {
        let unreadable = |why: &str| Err(Problem::error(Code::Unreadable, why).into());
        let changed = "the package has changed on the server; open it again";
        match Version::of(&answer) {
            None if answer.status == 416 => return unreadable(changed),
            None => return Err(no_ranges().into()),
            Some((version, _)) if version.differs_from(&self.version) => {
                return unreadable(changed);
            }
            Some((_, sent)) if sent != *range => {
                return unreadable("the server sends another range than was asked for");
            }
            Some(_) => {}
        }
        let count = (range.end - range.start) as usize;
        let bytes = answer.bytes(count)?;
        if bytes.len() == count { Ok((bytes, answer.url)) } else { Err(cut_short().into()) }
    }
}

/// Serves the directory, which is read from start to end in small steps.
impl ReaderAt for RemoteFile {
    fn read_at(&self, target: &mut [u8], offset: u64) -> io::Result<usize> {
        if offset >= self.tail.offset {
            return Ok(self.tail.copy_to(target, offset).unwrap_or(0));
        }
        let window = || self.window.lock();
        if let Some(count) = window().copy_to(target, offset) {
            return Ok(count);
        }
        let end = self.tail.offset.min(offset.saturating_add(WINDOW_BYTES));
        let piece = self.piece(offset..end).map_err(io::Error::other)?;
        let count = piece.copy_to(target, offset).unwrap_or(0);
        *window() = piece;
        Ok(count)
    }
}

impl PackageFile for RemoteFile {
    const IS_REMOTE: bool = true;

    fn read_span(&self, offset: u64, count: usize) -> Result<Vec<u8>> {
        match offset.checked_add(count as u64).filter(|end| *end <= self.version.length) {
            Some(end) => Ok(self.piece(offset..end)?.bytes),
            None => Err(Problem::malformed("the zip file is truncated")),
        }
    }
}

pub fn no_ranges() -> Problem {
    Problem::unsupported(
        "the server does not answer range requests, which a package needs; \
         download the file and open the copy",
    )
}
