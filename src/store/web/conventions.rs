//! What the store must be told about servers, since it knows only bytes and HTTP itself.

type StatusReader = fn(&[u8]) -> Option<u16>;

/// The habits of the servers that host some kind of data. The default knows of none.
#[derive(Clone, Copy, Default)]
pub struct Conventions {
    /// Files to look for below a URL that is missing or gives a web page.
    pub index_files: &'static [&'static str],
    /// Queries, with their `?`, that may make a URL give data in place of a web page.
    pub data_queries: &'static [&'static str],
    /// What a URL should lead to, for the message when it does not: "a tileset".
    pub expected: &'static str,
    /// For servers that send errors with status 200: the status that a short body reports. The
    /// body has been inflated.
    pub status_in_body: Option<StatusReader>,
}
