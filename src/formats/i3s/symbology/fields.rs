//! From the fields that a renderer names to expressions of the styling language.

use serde_json::Value;

use super::super::document::Document;
use super::{number, text};

/// Why a renderer cannot be followed.
pub type Unusable = String;

pub struct Field<'a> {
    /// As the column spells it.
    name: &'a str,
    pub title: &'a str,
    /// In lower case, without any prefix.
    kind: String,
}

impl<'a> Field<'a> {
    pub fn named(layer: &'a Document, wanted: &str) -> Result<Self, Unusable> {
        let find = |list| {
            let (all, lower) = (layer.list(list), wanted.to_lowercase());
            let is_like =
                |it: &&Value| text(&it["name"]).is_some_and(|it| it.to_lowercase() == lower);
            all.iter().find(|it| it["name"] == wanted).or_else(|| all.iter().find(is_like))
        };
        let (stored, declared) = (find("/attributeStorageInfo"), find("/fields"));
        // Without buffers, the attributes are in feature documents.
        let listed = declared.filter(|_| layer.list("/attributeStorageInfo").is_empty());
        let name = stored.or(listed).and_then(|it| text(&it["name"]));
        let name = name.ok_or_else(|| format!("the layer stores no field {wanted}"))?;
        let kind = stored.and_then(|it| text(&it["attributeValues"]["valueType"]));
        let kind = kind.or_else(|| text(&declared?["type"])).unwrap_or("string");
        Ok(Self {
            name,
            title: declared.and_then(|it| text(&it["alias"])).unwrap_or(name),
            kind: kind.trim_start_matches("esriFieldType").to_ascii_lowercase(),
        })
    }

    /// The field under `key`, or the one that a `valueExpression` merely names.
    pub fn of(layer: &'a Document, owner: &Value, key: &str) -> Result<Self, Unusable> {
        let Some(script) = text(&owner["valueExpression"]) else {
            let name = text(&owner[key]).or_else(|| text(&owner["field"]));
            return Self::named(layer, name.ok_or("it names no field")?);
        };
        let field = script.trim().strip_prefix("$feature.").map(|name| Self::named(layer, name));
        field.and_then(Result::ok).ok_or_else(|| "Arcade expressions are not run".to_owned())
    }

    fn variable(&self) -> String {
        format!("${{feature[{}]}}", quoted(self.name))
    }

    /// Its value as a number, scaled as `owner` asks; NaN where it has none.
    pub fn measure(&self, layer: &Document, owner: &Value) -> Result<String, Unusable> {
        let value = self.transformed(owner);
        let total = number(&owner["normalizationTotal"]);
        Ok(match (text(&owner["normalizationType"]), text(&owner["normalizationField"]), total) {
            (Some("esriNormalizeByLog"), ..) => format!("log({value}) / log(10)"),
            (Some("esriNormalizeByPercentOfTotal"), _, Some(total)) => {
                format!("100 * {value} / {}", literal(total))
            }
            (_, Some(by), _) => format!("{value} / {}", Field::named(layer, by)?.numeric()),
            _ => value,
        })
    }

    fn numeric(&self) -> String {
        format!("({0} === null ? NaN : Number({0}))", self.variable())
    }

    /// Point clouds pack several numbers into one field.
    fn transformed(&self, owner: &Value) -> String {
        let value = self.numeric();
        match text(&owner["fieldTransformType"]) {
            Some("lowFourBit") => format!("({value} % 16)"),
            Some("highFourBit") => format!("(floor({value} / 16) % 16)"),
            Some("absoluteValue") => format!("abs({value})"),
            Some("moduloTen") => format!("({value} % 10)"),
            _ => value,
        }
    }

    /// The test for a value, which renderers write as text whatever the field's type.
    pub fn equals(&self, wanted: &str) -> String {
        let variable = self.variable();
        if wanted.eq_ignore_ascii_case("<null>") {
            return format!("({variable} === null || {variable} === undefined)");
        }
        let is_text = ["string", "date", "guid", "globalid"].contains(&self.kind.as_str());
        match number(&wanted.into()).filter(|_| !is_text) {
            Some(exact) if self.kind == "float32" && (exact as f32).is_finite() => {
                let [exact, rounded] = [exact, f64::from(exact as f32)].map(literal);
                format!("({variable} === {exact} || {variable} === {rounded})")
            }
            Some(exact) => format!("{variable} === {}", literal(exact)),
            None => format!("String({variable}) === {}", quoted(wanted)),
        }
    }
}

pub fn literal(number: f64) -> String {
    format!("{number:?}")
}

fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\\', r"\\").replace('\'', r"\'").replace("${", r"\${"))
}
