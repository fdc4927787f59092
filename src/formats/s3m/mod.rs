//! SuperMap S3M.

mod attributes;
mod draft;
mod legacy;
mod model;
mod s3mb;
