//! The outline of a well-known text, version 1 or 2: enough to tell what it names.

const PROJECTED: &[&str] = &["PROJCS", "PROJCRS", "PROJECTEDCRS"];
const GEOGRAPHIC: &[&str] =
    &["GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS", "BASEGEOGCRS", "BASEGEODCRS"];
const VERTICAL: &[&str] = &["VERTCS", "VERT_CS", "VERTCRS", "VERTICALCRS"];
const UNIT: &[&str] = &["UNIT", "LENGTHUNIT", "ANGLEUNIT"];

/// `KEYWORD[values, children]`.
#[derive(Debug, Default)]
pub struct Element<'a> {
    keyword: &'a str,
    /// All of it, from the keyword to the closing bracket.
    pub text: &'a str,
    /// Without their quotes.
    values: Vec<&'a str>,
    children: Vec<Element<'a>>,
}

impl<'a> Element<'a> {
    /// An unnamed element around the text's own, since Esri lists a vertical system after a
    /// horizontal one with nothing round them.
    pub fn parse(text: &'a str, deepest: usize) -> Option<Self> {
        let mut open = vec![(0, Self::default())];
        let (mut start, mut is_quoted) = (0, false);
        for (at, character) in text.char_indices() {
            is_quoted ^= character == '"';
            if is_quoted || !"[](),".contains(character) {
                continue;
            }
            let word = text[start..at].trim();
            if "[(".contains(character) {
                let first = at - text[start..at].trim_start().len();
                open.push((first, Self { keyword: word, ..Self::default() }));
            } else if !word.is_empty() {
                open.last_mut()?.1.values.push(word.trim_matches('"'));
            }
            if "])".contains(character) {
                let (first, element) = open.pop()?;
                open.last_mut()?.1.children.push(Self { text: &text[first..=at], ..element });
            }
            if open.len() > deepest {
                return None;
            }
            start = at + 1;
        }
        open.pop().filter(|_| open.is_empty()).map(|(_, whole)| whole)
    }

    fn is(&self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(self.keyword))
    }

    /// This element and all within it, in the order of the text.
    fn all(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.children.iter().rev());
            Some(next)
        })
    }

    fn find(&self, keywords: &[&str]) -> Option<&Self> {
        self.all().find(|element| element.is(keywords))
    }

    fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|element| element.is(keywords))
    }

    pub fn name(&self) -> &'a str {
        self.values.first().copied().unwrap_or_default()
    }

    fn number(&self) -> Option<f64> {
        self.values.get(1)?.parse().ok()
    }

    pub fn horizontal(&self) -> Option<&Self> {
        self.find(PROJECTED).or_else(|| self.geographic())
    }

    pub fn geographic(&self) -> Option<&Self> {
        self.find(GEOGRAPHIC)
    }

    pub fn vertical(&self) -> Option<&Self> {
        self.find(VERTICAL)
    }

    pub fn datum_name(&self) -> &'a str {
        self.find(&["DATUM", "GEODETICDATUM", "ENSEMBLE"]).map_or("", Self::name)
    }

    /// Metres, or radians, in one unit of this system's coordinates.
    pub fn unit(&self) -> Option<f64> {
        let of_axis = || self.child(&["AXIS"])?.child(UNIT);
        self.child(UNIT).or_else(of_axis)?.number().filter(|unit| unit.is_finite() && *unit > 0.0)
    }

    /// The EPSG or Esri code that the element gives itself.
    pub fn code(&self) -> Option<u32> {
        let id = self.child(&["AUTHORITY", "ID"])?;
        let is_known = ["EPSG", "ESRI"].iter().any(|known| known.eq_ignore_ascii_case(id.name()));
        id.values.get(1)?.parse().ok().filter(|_| is_known)
    }

    pub fn parameters(&self) -> impl Iterator<Item = f64> {
        self.all().filter(|element| element.is(&["PARAMETER"])).filter_map(Self::number)
    }

    /// The numbers of a `TOWGS84`, with commas between them.
    pub fn shift(&self) -> Option<String> {
        self.find(&["TOWGS84"]).map(|shift| shift.values.join(","))
    }
}
