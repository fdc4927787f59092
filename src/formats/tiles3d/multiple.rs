//! Several contents in one tile, presented as one.

use std::sync::Arc;

use parking_lot::Mutex;

use crate::geo::Volume;
use crate::scene::{Content, ContentSource, Features, Load, Result, Table, Tile, allowance};

/// What reading one more file is reckoned to cost, whatever comes of it.
const CONTENT_BYTES: usize = 16 << 10;

/// One of a tile's contents, with its own volume if it has one.
pub type Bounded = (Arc<dyn ContentSource>, Option<Volume>);

/// Gives a tile its contents, however many there are.
pub fn attach(tile: &mut Tile, contents: Vec<Bounded>) {
    let (mut sources, volumes): (Vec<_>, Vec<_>) = contents.into_iter().unzip();
    let volumes: Option<Vec<Volume>> = volumes.into_iter().collect();
    if sources.len() > 1 {
        tile.content_volume = volumes.and_then(|volumes| Volume::around(&volumes)).map(Box::new);
        tile.content = Some(Arc::new(Multiple { sources, feature_counts: Mutex::default() }));
    } else {
        tile.content_volume = volumes.and_then(|mut volumes| volumes.pop()).map(Box::new);
        tile.content = sources.pop();
    }
}

struct Multiple {
    sources: Vec<Arc<dyn ContentSource>>,
    /// How many features each source gave when last read; empty before that.
    feature_counts: Mutex<Vec<u32>>,
}

impl Multiple {
    fn feature_counts(&self) -> Vec<u32> {
        self.feature_counts.lock().clone()
    }
}

impl ContentSource for Multiple {
    fn name(&self) -> String {
        self.sources.first().map(|source| source.name()).unwrap_or_default()
    }

    fn names(&self) -> Vec<String> {
        self.sources.iter().map(|source| source.name()).collect()
    }

    /// Fails only if every content does, or if interrupted.
    fn content(&self, load: &mut Load) -> Result<Content> {
        let (mut all, mut counts, mut failures) = (Content::default(), Vec::new(), Vec::new());
        for source in &self.sources {
            allowance::spend("contents", 1, CONTENT_BYTES)?;
            let content = match source.content(load) {
                Ok(content) => content,
                Err(problem) if problem.is_interruption() => return Err(problem),
                Err(problem) => {
                    failures.push(problem);
                    Content::default()
                }
            };
            counts.push(content.feature_count);
            all.append(content);
        }
        load.uninterrupted()?;
        *self.feature_counts.lock() = counts;
        let fatal = if failures.len() == self.sources.len() { failures.pop() } else { None };
        failures.into_iter().for_each(|problem| load.report(problem));
        fatal.map_or_else(|| all.validated(load), Err)
    }

    fn tiles(&self, load: &mut Load) -> Result<Vec<Tile>> {
        let mut tiles = Vec::new();
        for source in &self.sources {
            let found = source.tiles(load);
            tiles.extend(load.salvage(found).into_iter().flatten());
        }
        Ok(tiles)
    }

    fn features(&self, load: &mut Load) -> Result<Features> {
        if self.feature_counts().is_empty() {
            // What is forgiven here is reported when the content is loaded for drawing.
            self.content(&mut Load { problems: Vec::new(), ..*load })?;
        }
        let mut tables = Vec::new();
        for (source, count) in self.sources.iter().zip(self.feature_counts()) {
            if count == 0 {
                continue;
            }
            // Each content gets exactly as many rows as it has features, whatever its tables hold.
            let mut left = count as usize;
            let features = source.features(load);
            for table in load.salvage(features).unwrap_or_default().tables {
                let rows = table.rows.min(left);
                left -= rows;
                tables.push(Table { rows, ..table });
            }
            tables.push(Table { rows: left, ..Table::default() });
        }
        tables.retain(|table| table.rows > 0);
        Ok(Features { tables })
    }
}
