//! Attributes, as columns.

use serde_json::{Map, Value};

/// The attributes of one content. The rows of its tables follow one another.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Features {
    pub tables: Vec<Table>,
}

impl Features {
    /// About how much memory they take.
    pub fn byte_count(&self) -> usize {
        let columns = |table: &Table| {
            table.columns.iter().map(|column| column.values.byte_count()).sum::<usize>()
        };
        self.tables
            .iter()
            .map(|table| columns(table) + 8 * table.ids.len() + 16 * table.classes.len())
            .sum()
    }

    /// The table that holds a feature, and its row there.
    pub fn locate(&self, feature: u32) -> Option<(&Table, usize)> {
        let mut row = feature as usize;
        for table in &self.tables {
            if row < table.rows {
                return Some((table, row));
            }
            row -= table.rows;
        }
        None
    }
}

/// What a style makes of one feature.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FeatureLook {
    /// sRGB and alpha.
    pub color: [u8; 4],
    pub is_shown: bool,
    /// In pixels.
    pub point_size: Option<f32>,
    /// Stands in for the colour and alpha of its outlines.
    pub outline_color: Option<[u8; 4]>,
}

impl Default for FeatureLook {
    fn default() -> Self {
        Self { color: [u8::MAX; 4], is_shown: true, point_size: None, outline_color: None }
    }
}

impl From<Table> for Features {
    fn from(table: Table) -> Self {
        Self { tables: vec![table] }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    pub rows: usize,
    /// A column may be short; the rows past its end lack that property.
    pub columns: Vec<Column>,
    /// For each row, an id that names the same feature in every tile of the layer. May be empty.
    pub ids: Vec<u64>,
    /// For each row, its own class and then every class that it inherits from. May be short.
    pub classes: Vec<std::sync::Arc<[String]>>,
}

impl Table {
    pub fn column(&self, name: &str) -> Option<&Values> {
        self.columns.iter().find(|column| column.name == name).map(|column| &column.values)
    }

    pub fn properties(&self, row: usize) -> Map<String, Value> {
        let cell = |column: &Column| Some((column.name.clone(), column.values.get(row)?));
        self.columns.iter().filter_map(cell).collect()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub name: String,
    pub values: Values,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    /// NaN is null. Integers up to 2^53 belong here too.
    Numbers(Vec<f64>),
    /// `None` is null.
    Text(Vec<Option<Box<str>>>),
    /// Vectors of `width` numbers each, one after another.
    Vectors { width: usize, numbers: Vec<f64> },
    /// Anything else. `None` means that the feature lacks the property.
    Json(Vec<Option<Value>>),
}

impl Values {
    pub fn byte_count(&self) -> usize {
        /// A guess at what a text or a JSON value holds on the heap.
        const HELD: usize = 32;
        match self {
            Self::Numbers(numbers) | Self::Vectors { numbers, .. } => size_of_val(&numbers[..]),
            Self::Text(texts) => size_of_val(&texts[..]) + HELD * texts.len(),
            Self::Json(values) => size_of_val(&values[..]) + HELD * values.len(),
        }
    }

    pub fn get(&self, row: usize) -> Option<Value> {
        match self {
            Self::Numbers(numbers) => numbers.get(row).copied().map(json_number),
            Self::Text(texts) => texts.get(row).map(|text| text.as_deref().into()),
            Self::Vectors { width, numbers } => {
                let vector = numbers.get(row.checked_mul(*width)?..)?.get(..*width)?;
                Some(vector.iter().copied().map(json_number).collect())
            }
            Self::Json(values) => values.get(row)?.clone(),
        }
    }
}

/// Whole numbers print without a fraction; JSON has only null for NaN and the infinities.
pub fn json_number(number: f64) -> Value {
    const EXACT: f64 = (1u64 << 53) as f64;
    if number.fract() == 0.0 && number.abs() <= EXACT {
        (number as i64).into()
    } else {
        number.into()
    }
}
