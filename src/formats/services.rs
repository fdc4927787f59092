//! What is known about the servers that host the formats. The store is told this on opening.

use serde::Deserialize;

use crate::store::Conventions;

pub const CONVENTIONS: Conventions = Conventions {
    index_files: &["tileset.json"],
    // ArcGIS describes a service to people unless asked otherwise.
    data_queries: &["?f=json"],
    expected: "a tileset or scene layer",
    status_in_body: Some(arcgis_error_status),
};

/// The status in an ArcGIS error report, which comes with status 200.
fn arcgis_error_status(body: &[u8]) -> Option<u16> {
    #[derive(Deserialize)]
    struct Report {
        error: Details,
    }

    #[derive(Deserialize)]
    struct Details {
        code: u16,
    }

    if !body.trim_ascii_start().starts_with(b"{") {
        return None;
    }
    serde_json::from_slice::<Report>(body).ok().map(|report| report.error.code)
}
