//! XML as exporters write it: any encoding, undeclared prefixes, bare ampersands.

use std::borrow::Cow;

use super::text;
use crate::scene::{Problem, Result, allowance, limits};

/// Stands for a colon while parsing: it is legal in a name, and calls for no namespace.
const COLON: char = '\u{b7}';

/// Names are compared without their prefixes, in any letter case.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Element {
    name: Box<str>,
    text: Box<str>,
    attributes: Box<[(Box<str>, Box<str>)]>,
    children: Box<[Element]>,
}

/// The root element of a document in any text encoding.
pub fn parse(bytes: &[u8]) -> Result<Element> {
    parse_str(&decode(bytes))
}

pub fn parse_str(text: &str) -> Result<Element> {
    /// A node in the parser's tree and in ours.
    const NODE_BYTES: usize = 128;
    let nodes = text.bytes().filter(|byte| matches!(byte, b'<' | b'=' | b'&')).count();
    allowance::spend("XML elements", nodes, NODE_BYTES)?;
    let repaired = repair(text)?;
    let document = roxmltree::Document::parse(&repaired)
        .map_err(|why| Problem::malformed(format!("bad XML: {why}")))?;
    Ok(Element::from_node(document.root_element()))
}

impl Element {
    fn from_node(node: roxmltree::Node) -> Self {
        let local = |name: &str| Box::from(name.rsplit(COLON).next().unwrap_or(name));
        let texts = node.children().filter(|child| child.is_text());
        Self {
            name: local(node.tag_name().name()),
            text: texts.filter_map(|child| child.text()).collect::<String>().trim().into(),
            attributes: node.attributes().map(|a| (local(a.name()), a.value().into())).collect(),
            children: node.children().filter(|n| n.is_element()).map(Self::from_node).collect(),
        }
    }

    /// Without its prefix.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    /// The text directly inside, trimmed.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
        found.map(|(_, value)| &**value)
    }

    /// Every child, whatever its name.
    pub fn elements(&self) -> &[Self] {
        &self.children
    }

    pub fn children<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.is(name))
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.is(name))
    }

    /// Follows names such as `Position/X` down from here.
    pub fn path(&self, path: &str) -> Option<&Self> {
        path.split('/').try_fold(self, |element, name| element.child(name))
    }

    pub fn text_at(&self, path: &str) -> Option<&str> {
        self.path(path).map(Self::text)
    }

    /// The finite number at a path.
    pub fn number(&self, path: &str) -> Option<f64> {
        self.text_at(path)?.parse().ok().filter(|number: &f64| number.is_finite())
    }

    /// The text of an attribute or else of a child, for writers that may use either.
    pub fn property(&self, name: &str) -> Option<&str> {
        self.attribute(name).or_else(|| self.child(name).map(Self::text))
    }

    /// The outermost elements of this name at any depth, this one included.
    pub fn find_all(&self, name: &str) -> Vec<&Self> {
        if self.is(name) {
            return vec![self];
        }
        self.children.iter().flat_map(|child| child.find_all(name)).collect()
    }
}

/// Files are often converted to UTF-8 with their declaration left as it was.
fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(100)]).to_ascii_lowercase();
    let declaration = head.trim_start().strip_prefix("<?xml").and_then(|s| s.split('>').next());
    let declares_chinese = declaration.is_some_and(|declaration| {
        declaration.split(['"', '\'']).any(|word| matches!(word, "gbk" | "gb2312" | "gb18030"))
    });
    if declares_chinese && std::str::from_utf8(bytes).is_err() {
        return encoding_rs::GB18030.decode_without_bom_handling(bytes).0;
    }
    text::decode(bytes)
}

/// Rewrites the root element into what a strict parser takes, and leaves out all around it, any
/// document type included. The depth is checked here, since the parser recurses.
fn repair(text: &str) -> Result<String> {
    let mut out = String::with_capacity(text.len());
    let (mut rest, mut depth) = (text, 0usize);
    while let Some(start) = rest.find('<') {
        if depth > 0 {
            push_text(&mut out, &rest[..start]);
        }
        rest = &rest[start..];
        let past = |end: &str| rest.find(end).map_or(rest.len(), |at| at + end.len());
        let length = if rest.starts_with("<!--") {
            past("-->")
        } else if rest.starts_with("<![CDATA[") {
            let length = past("]]>");
            out.push_str(&rest[..length]);
            length
        } else if rest.starts_with("<?") || rest.starts_with("<!") {
            past(">")
        } else {
            let length = push_tag(&mut out, rest);
            if rest.starts_with("</") {
                depth = depth.saturating_sub(1);
            } else if !rest[..length].ends_with("/>") {
                depth = limits::check("levels of XML", depth + 1, limits::NESTING)?;
            }
            if depth == 0 {
                break;
            }
            length
        };
        rest = &rest[length..];
    }
    Ok(out)
}

/// Copies the tag that `text` starts with, and gives its length.
fn push_tag(out: &mut String, text: &str) -> usize {
    let mut characters = text.char_indices();
    while let Some((at, character)) = characters.next() {
        out.push(if character == ':' { COLON } else { character });
        if character == '>' {
            return at + 1;
        }
        if matches!(character, '"' | '\'')
            && let Some((end, _)) = characters.find(|(_, other)| *other == character)
        {
            push_text(out, &text[at + 1..=end]);
        }
    }
    text.len()
}

fn push_text(out: &mut String, text: &str) {
    for (at, character) in text.char_indices() {
        match character {
            '&' if !starts_with_reference(&text[at + 1..]) => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '\0'..='\u{8}' | '\u{b}' | '\u{c}' | '\u{e}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => {}
            _ => out.push(character),
        }
    }
}

fn starts_with_reference(text: &str) -> bool {
    let Some(end) = text.bytes().take(10).position(|byte| byte == b';') else { return false };
    let code = match (text[..end].strip_prefix("#x"), text[..end].strip_prefix('#')) {
        (Some(digits), _) => u32::from_str_radix(digits, 16),
        (_, Some(digits)) => digits.parse(),
        _ => return matches!(&text[..end], "amp" | "lt" | "gt" | "quot" | "apos"),
    };
    matches!(code, Ok(9 | 10 | 13 | 32..))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Code;

    #[test]
    fn finds_things_by_local_name_whether_or_not_prefixes_are_declared() {
        let root = parse(
            b"\n<?xml version='1.0'?><!-- <x> --><a xmlns:sml='u:v'><sml:P n:k='c:>'><D:R> 0.5 </D:R>\
              </sml:P><p/><T>R&D &lt;\x01<![CDATA[<&]]></T></a>\0junk",
        )
        .unwrap();
        assert_eq!((root.number("P/R"), root.number("T")), (Some(0.5), None));
        assert_eq!(root.child("P").unwrap().property("k"), Some("c:>"));
        assert_eq!((root.children("P").count(), root.find_all("R").len()), (2, 1));
        assert_eq!(root.text_at("T"), Some("R&D <<&"));
    }

    #[test]
    fn a_chinese_declaration_wins_unless_the_text_is_utf8() {
        let read = |text: &[u8]| {
            parse(&[b"<?xml version=\"1.0\" encoding=\"GBK\"?><a>", text, b"</a>"].concat())
        };
        assert_eq!(read(b"\x81\x40").unwrap().text(), "丂");
        assert_eq!(read("北京".as_bytes()).unwrap().text(), "北京");
    }

    #[test]
    fn refuses_deep_or_broken_documents_and_expands_no_entities() {
        assert_eq!(parse_str(&"<a>".repeat(1000)).unwrap_err().code, Code::TooLarge);
        for broken in ["", "<a><b></a>", "<a b='"] {
            assert_eq!(parse_str(broken).unwrap_err().code, Code::Malformed);
        }
        let root = parse_str("<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>").unwrap();
        assert_eq!(root.text(), "&e;");
    }
}
