//! SuperMap S3M.

mod attributes;
mod draft;
mod legacy;
mod model;
mod plain;
mod s3mb;
