//! Reads a style's JSON, keeping hold of where each part of it lies.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value as Json;
use serde_json::value::RawValue;

use super::aspect::Aspect;
use super::expression::Expression;
use super::function::BOOLEAN;
use super::parser::Compiler;
use super::source::{Source, error_at, offset_in};
use super::value::Value;
use super::{Legend, Style, StyleError, legend};
use crate::scene::FeatureLook;

type Object<'d> = BTreeMap<String, &'d RawValue>;

#[derive(Clone, Copy)]
struct Document<'d>(&'d str);

pub fn compile(text: &str) -> Result<Style, StyleError> {
    let document = Document(text.trim_start_matches('\u{feff}'));
    let root = document.root()?;
    let defines: BTreeMap<_, _> = document.sources(&root, "defines")?.into_iter().collect();
    // Apart, so that a define which is never used is checked but reads nothing.
    let mut checker = Compiler::new(&defines);
    for (name, source) in &defines {
        checker.compile_define(name, source)?;
    }

    let mut compiler = Compiler::new(&defines);
    let extras: Object = lenient(&root, "extras");
    let stated: Json = lenient(&extras, "legend");
    let mut legend = Legend::from_json(&stated)
        .filter(|_| !legend::is_stale(&stated, || lenient(&root, "color")));
    let mut aspects = Vec::new();
    for aspect in Aspect::ALL {
        let owner = if aspect.is_extra() { &extras } else { &root };
        let Some(json) = member(owner, aspect.key()) else { continue };
        let (expression, implied) = document.aspect(&mut compiler, aspect, json)?;
        aspects.push((aspect, expression));
        legend = legend.or(implied.filter(|_| aspect == Aspect::Color));
    }
    let mut meta = Vec::new();
    for (name, source) in document.sources(&root, "meta")? {
        meta.push((name, compiler.compile(&source)?));
    }
    let replaces_color = lenient::<Json>(&extras, "colorMode") == "replace";
    Ok(Style { aspects, meta, legend, replaces_color, uses: compiler.uses })
}

fn member<'d>(object: &Object<'d>, key: &str) -> Option<&'d RawValue> {
    object.get(key).copied().filter(|json| json.get() != "null")
}

/// The default, if the member is absent or of another type.
fn lenient<'d, T: Deserialize<'d> + Default>(object: &Object<'d>, key: &str) -> T {
    member(object, key).and_then(|json| serde_json::from_str(json.get()).ok()).unwrap_or_default()
}

impl<'d> Document<'d> {
    fn root(self) -> Result<Object<'d>, StyleError> {
        let root = serde_json::from_str(self.0).map_err(|why| {
            let lines = self.0.split_inclusive('\n').take(why.line().saturating_sub(1));
            let offset = lines.map(str::len).sum::<usize>() + why.column().saturating_sub(1);
            let why = why.to_string();
            let cause = why.split(" at line ").next().unwrap_or_default();
            error_at(self.0, offset, format!("not valid JSON: {cause}"))
        })?;
        self.read(root, "an object")
    }

    fn read<T: Deserialize<'d>>(self, json: &'d RawValue, wanted: &str) -> Result<T, StyleError> {
        let offset = offset_in(self.0, json.get());
        serde_json::from_str(json.get())
            .map_err(|_| error_at(self.0, offset, format!("expected {wanted}")))
    }

    fn source(self, json: &RawValue) -> Result<Source<'d>, StyleError> {
        Source::in_document(self.0, json.get())
    }

    /// The expressions in an object, in the order written.
    fn sources(
        self,
        root: &Object<'d>,
        key: &str,
    ) -> Result<Vec<(String, Source<'d>)>, StyleError> {
        let Some(json) = member(root, key) else { return Ok(Vec::new()) };
        let mut members: Vec<_> = self.read::<Object>(json, "an object")?.into_iter().collect();
        members.sort_by_key(|(_, json)| offset_in(self.0, json.get()));
        members.into_iter().map(|(name, json)| Ok((name, self.source(json)?))).collect()
    }

    fn aspect(
        self,
        compiler: &mut Compiler,
        aspect: Aspect,
        json: &'d RawValue,
    ) -> Result<(Expression, Option<Legend>), StyleError> {
        if !json.get().starts_with('{') {
            let result = self.result(compiler, aspect, json)?;
            let text = self.source(json)?.text;
            let legend = Legend::from_conditions([("all", &result, text.as_str())].into_iter());
            return Ok((result, legend));
        }
        let pairs: Vec<&RawValue> = match member(&self.read(json, "an object")?, "conditions") {
            Some(list) if list.get().starts_with('[') => self.read(list, "a list of conditions")?,
            Some(other) => {
                self.read::<Object>(other, "a list of conditions").map(|_| Vec::new())?
            }
            None => Vec::new(),
        };
        let (mut branches, mut labels, mut otherwise) = (Vec::new(), Vec::new(), None);
        for pair in pairs {
            let [test, result]: [&RawValue; 2] = self.read(pair, "a pair: [test, result]")?;
            let (source, text) = (self.source(test)?, self.source(result)?.text);
            let (test, result) =
                (compiler.compile(&source)?, self.result(compiler, aspect, result)?);
            match test.constant().map(Value::to_boolean) {
                _ if otherwise.is_some() => {}
                Some(false) => {}
                Some(true) => otherwise = Some((result, text)),
                None => {
                    branches.push((Expression::Call(BOOLEAN, vec![test]), result));
                    labels.push((source.text, text));
                }
            }
        }
        let (otherwise, text) =
            otherwise.unwrap_or((Expression::Constant(Value::Undefined), String::new()));
        let listed =
            labels.iter().zip(&branches).map(|((test, text), (_, it))| (&**test, it, &**text));
        let last = if branches.is_empty() { "all" } else { "true" };
        let legend = Legend::from_conditions(listed.chain([(last, &otherwise, &*text)]));
        Ok((Expression::Conditions(branches, otherwise.into()), legend))
    }

    fn result(
        self,
        compiler: &mut Compiler,
        aspect: Aspect,
        json: &RawValue,
    ) -> Result<Expression, StyleError> {
        let source = self.source(json)?;
        let result = compiler.compile(&source)?;
        if let Some(value) = result.constant() {
            let fitted = aspect.set(&mut FeatureLook::default(), value);
            fitted.map_err(|fault| source.error(0, fault.to_string()))?;
        }
        Ok(result)
    }
}
