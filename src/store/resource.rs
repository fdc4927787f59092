//! An address in a store, and how references resolve against it.

use std::borrow::Cow;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::sync::Arc;
use std::{fmt, iter};

use rawzip::{FileReader, ReaderAt};

use super::folder::{Folder, check_regular};
use super::memory::Generated;
use super::names::{in_code_pages, with_backslashes};
use super::package::{self, Package};
use super::reference::{self, folder_of, resolve, unescape, without_suffix};
use super::web::{self, Conventions, Opened, Remote, Site, WithSite};
use super::{Header, Store, decode_name, foreign, gunzip, io_problem, missing, names_folder};
use crate::scene::{Code, Load, Problem, Result, Within};

/// A file or a folder. Cheap to clone.
#[derive(Clone)]
pub struct Resource {
    store: Arc<dyn Store>,
    /// Where the references lead when read as URIs. Empty, or ending in `/`, for a folder.
    path: Arc<str>,
    /// Where they lead when taken literally, as many exporters mean them.
    written: Arc<str>,
    /// With this, the store and the two paths are not used.
    remote: Option<Arc<Remote>>,
    /// With this, the other fields are those of the file that holds the reference.
    outside: Option<Outside>,
}

/// What a reference can name besides a path in the store.
#[derive(Clone)]
enum Outside {
    DataUri(Arc<str>),
    /// An address that is never read, with why.
    Refused(Arc<Problem>),
}

impl Resource {
    /// What a user named. A folder or a zip package gives its top, as a folder; any other file
    /// gives that file, in the store of its own folder. `headers` go to the origin of a URL.
    pub fn open(source: &Path, headers: &[Header], conventions: Conventions) -> Result<Self> {
        if let Some(url) = source.to_str().filter(|text| reference::is_url(text.trim())) {
            return Ok(match web::open(url, headers, conventions)? {
                Opened::Package(package) => Self::at(*package, ""),
                Opened::File(file) => {
                    Self { remote: Some(file.into()), ..Self::generated(|_| None) }
                }
            });
        }
        let metadata = fs::metadata(source).map_err(io_problem)?;
        let source = std::path::absolute(source).map_err(io_problem)?;
        if metadata.is_dir() {
            return Ok(Self::local(Folder::new(source), "", conventions));
        }
        check_regular(&metadata)?;
        let file = FileReader::from(File::open(&source).map_err(io_problem)?);
        if package::is_zip(&file) {
            return Ok(Self::local(Package::open(file, metadata.len())?, "", conventions));
        }
        // Told here, since an archive is often too large to be read whole.
        let mut head = [0; foreign::HEAD_BYTES];
        let length = file.read_at(&mut head, 0).map_err(io_problem)?;
        foreign::refuse(&head[..length])?;
        let (folder, name) = source.parent().zip(source.file_name()).ok_or_else(missing)?;
        Ok(Self::local(
            Folder::new(folder.to_owned()),
            &decode_name(name.as_encoded_bytes()),
            conventions,
        ))
    }

    /// The top of a store whose files are made on demand.
    pub fn generated(make: impl Fn(&str) -> Option<Vec<u8>> + Send + Sync + 'static) -> Self {
        Self::at(Generated(make), "")
    }

    /// The top of a store that holds these files. The URLs in them are never requested.
    #[cfg(any(test, feature = "fuzz"))]
    pub fn in_memory<N: Into<String>>(files: impl IntoIterator<Item = (N, Vec<u8>)>) -> Self {
        let files = files.into_iter().map(|(name, bytes)| (name.into(), bytes));
        Self::at(super::memory::Files(files.collect()), "")
    }

    fn local(store: impl Store + 'static, path: &str, conventions: Conventions) -> Self {
        Self::at(WithSite { store, site: Site::local(conventions).into() }, path)
    }

    fn at(store: impl Store + 'static, path: &str) -> Self {
        let path = Arc::from(path);
        Self {
            store: Arc::new(store),
            written: Arc::clone(&path),
            path,
            remote: None,
            outside: None,
        }
    }

    /// Resolves a reference as written in this file, or relative to this folder: `..`,
    /// backslashes, escapes, a query string, a data URI. Ending in `/`, it names a folder.
    pub fn join(&self, reference: &str) -> Self {
        let outside = |outside| Self { outside: Some(outside), ..self.clone() };
        if reference::is_data_uri(reference) {
            return outside(Outside::DataUri(reference.into()));
        }
        if let Some(Outside::Refused(_)) = self.outside {
            return self.clone();
        }
        let remote = match &self.remote {
            Some(base) => Some(base.join(reference)),
            None => {
                reference::is_url(reference).then(|| Remote::parse(self.store.site(), reference))
            }
        };
        match remote {
            Some(Ok(remote)) => {
                return Self { remote: Some(remote.into()), outside: None, ..self.clone() };
            }
            Some(Err(why)) => {
                return outside(Outside::Refused(
                    why.within(&reference::public_part(reference)).into(),
                ));
            }
            None => {}
        }
        let path: Arc<str> = resolve(&self.path, &reference::path_of(reference)).into();
        let written = resolve(&self.written, reference);
        let written = if written == *path { Arc::clone(&path) } else { written.into() };
        Self { store: Arc::clone(&self.store), path, written, remote: None, outside: None }
    }

    /// The path relative to the source's folder or package, for reports. It never holds a query.
    pub fn name(&self) -> String {
        match (&self.outside, &self.remote) {
            (None, None) => self.path.to_string(),
            (None, Some(remote)) => remote.name(),
            (Some(Outside::Refused(problem)), _) => problem.resource.clone(),
            (Some(Outside::DataUri(uri)), _) => format!("data:{:016x}", hash(uri)),
        }
    }

    /// Like the name, but tells apart addresses that differ only in their queries.
    pub fn key(&self) -> String {
        match self.on_server().map(Remote::query).filter(|query| !query.is_empty()) {
            Some(query) => format!("{}#{:016x}", self.name(), hash(query)),
            None => self.name(),
        }
    }

    /// Whether it has a URL of its own, so that each guess at a name costs a request. The entries
    /// of a package on a server have none.
    pub fn is_remote(&self) -> bool {
        self.on_server().is_some()
    }

    fn on_server(&self) -> Option<&Remote> {
        self.remote.as_deref().filter(|_| self.outside.is_none())
    }

    pub fn is_folder(&self) -> bool {
        self.outside.is_none()
            && self.on_server().map_or_else(|| names_folder(&self.path), Remote::is_folder)
    }

    pub fn exists(&self) -> bool {
        match (&self.outside, &self.remote) {
            (None, None) => self.candidates().any(|path| self.store.contains(&path)),
            (None, Some(remote)) => remote.exists(),
            (Some(outside), _) => matches!(outside, Outside::DataUri(_)),
        }
    }

    /// The names directly inside this folder, sorted; those of folders end in `/`.
    pub fn list(&self) -> Vec<String> {
        if self.outside.is_some() || self.remote.is_some() {
            return Vec::new();
        }
        let list = |path: &str| match names_folder(path) {
            true => self.store.list(path),
            false => self.store.list(&format!("{path}/")),
        };
        let mut listings = self.spellings().into_iter().map(|path| list(&path));
        listings.find(|names| !names.is_empty()).unwrap_or_default()
    }

    /// The bytes, inflated if they are gzipped. Except on a server, an absent `x` is looked for
    /// as `x.gz`.
    pub fn read(&self) -> Result<Vec<u8>> {
        let stored = match &self.outside {
            None => self.on_server().map_or_else(|| self.read_stored(), Remote::read),
            Some(Outside::DataUri(uri)) => reference::decode_data_uri(uri),
            Some(Outside::Refused(problem)) => Err(Problem::clone(problem)),
        };
        let checked = |bytes: Vec<u8>| foreign::refuse(&bytes).map(|()| bytes);
        stored.and_then(gunzip).and_then(checked).map_err(|problem| problem.within(&self.name()))
    }

    /// Reads a file that another names, and reports if a server would not have found it so. The
    /// file, or else the reference, may lack its extension: one of `extensions`.
    pub fn read_referenced(&self, extensions: &[&str], load: &mut Load) -> Result<Vec<u8>> {
        if self.outside.is_some() || self.remote.is_some() {
            return self.read();
        }
        let mut forgive =
            |why| load.report(Problem::malformed(why).forgiven().within(&self.name()));
        match self.read() {
            Ok(bytes) => {
                let is_spelt = |path: &str| {
                    self.store.is_spelt(path)
                        || gzip_twin(path).is_some_and(|twin| self.store.is_spelt(&twin))
                };
                if !is_spelt(&self.path) && !is_spelt(&self.written) {
                    forgive("the file's name is spelt otherwise, such as in another letter case");
                }
                Ok(bytes)
            }
            Err(problem) if problem.code == Code::Missing => {
                let file =
                    self.renamed(extensions).into_iter().find(Self::exists).ok_or(problem)?;
                forgive("the file's name and the reference to it differ by an extension");
                file.read()
            }
            Err(problem) => Err(problem),
        }
    }

    /// Without its extension if that is one of these, and otherwise with each.
    fn renamed(&self, extensions: &[&str]) -> Vec<Self> {
        let is_known = |last: &str| extensions.iter().any(|known| known.eq_ignore_ascii_case(last));
        let paths = match self.path.rsplit_once('.').filter(|(_, last)| is_known(last)) {
            Some((stem, _)) => vec![stem.to_owned()],
            None => extensions.iter().map(|last| format!("{}.{last}", self.path)).collect(),
        };
        let files = paths.into_iter().filter(|path| !names_folder(path)).map(Arc::from);
        files.map(|path| Self { written: Arc::clone(&path), path, ..self.clone() }).collect()
    }

    fn read_stored(&self) -> Result<Vec<u8>> {
        let mut first_problem = None;
        for path in self.candidates() {
            match self.store.read(&path) {
                Err(problem) if problem.code == Code::Missing => {
                    first_problem.get_or_insert(problem);
                }
                found => return found,
            }
        }
        Err(first_problem.unwrap_or_else(missing))
    }

    /// Every spelling, each followed by its twin with `.gz` added or removed.
    fn candidates(&self) -> impl Iterator<Item = Cow<'_, str>> {
        let last_resorts = [&self.path].into_iter().flat_map(|path| {
            with_backslashes(path).into_iter().chain(in_code_pages(path)).map(Cow::Owned)
        });
        self.spellings().into_iter().chain(last_resorts).flat_map(|path| {
            let twin = gzip_twin(&path);
            iter::once(path).chain(twin.map(Cow::Owned))
        })
    }

    /// The paths that the references could mean, the most literal first.
    fn spellings(&self) -> Vec<Cow<'_, str>> {
        let written = &*self.written;
        let mut spellings = vec![Cow::Borrowed(written)];
        if written == &*self.path && !written.contains(['%', '#', '+']) {
            return spellings;
        }
        let folder = folder_of(written);
        let bare = format!("{folder}{}", without_suffix(&written[folder.len()..]));
        let decoded = |path: &str| resolve("", &unescape(path));
        let form_decoded = decoded(&bare.replace('+', " "));
        for path in [self.path.to_string(), decoded(written), decoded(&bare), bare, form_decoded] {
            let path = Cow::Owned(path);
            if names_folder(&path) == self.is_folder() && !spellings.contains(&path) {
                spellings.push(path);
            }
        }
        spellings
    }
}

impl fmt::Debug for Resource {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name().fmt(out)
    }
}

fn gzip_twin(path: &str) -> Option<String> {
    match path.rsplit_once('.') {
        _ if names_folder(path) => None,
        Some((stem, extension)) if extension.eq_ignore_ascii_case("gz") => Some(stem.to_owned()),
        _ => Some(format!("{path}.gz")),
    }
}

fn hash(text: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    hasher.finish()
}
