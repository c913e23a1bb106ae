//! The VS Code extension against the languages' own tables. `RETRACE_UPDATE=1` makes the first test write the grammars.

use std::fs;
use std::path::{Path, PathBuf};

use retrace_languages::{Form, LANGUAGES, Language};
use serde_json::{Value, json};

use crate::common::each;

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("editors/vscode").join(name)
}

fn coloured() -> impl Iterator<Item = &'static Language> {
    LANGUAGES.iter().copied().filter(|language| language.form != Form::Binary)
}

fn escaped(text: impl IntoIterator<Item = char>) -> String {
    text.into_iter().flat_map(|it| r"\^$.|?*+()[]{}-&".contains(it).then_some('\\').into_iter().chain([it])).collect()
}

/// A pattern for any of these texts, if there are any.
fn any_of(texts: &[&str]) -> Option<String> {
    let texts: Vec<_> = texts.iter().map(|text| escaped(text.chars())).collect();
    (!texts.is_empty()).then(|| format!("(?:{})", texts.join("|")))
}

/// A TextMate grammar whose rules come in the order in which the window tries them; see `gui/src/syntax.rs`.
fn grammar(language: &Language) -> Value {
    let syntax = &language.syntax;
    let letter = format!(r"[\p{{L}}\p{{N}}{}]", escaped(syntax.name_characters.iter().copied()));
    let escape = syntax.escape.map(|escape| format!("{}.?", escaped([escape])));
    let rule = |name: &str, pattern: String| json!({"name": name, "match": pattern});
    let mut rules = Vec::new();
    rules.extend(any_of(syntax.comment_lines).map(|start| rule("comment.line", format!("^{start}.*"))));
    rules.extend(syntax.block_comment.map(
        |(open, close)| json!({"name": "comment.block", "begin": escaped(open.chars()), "end": escaped(close.chars())}),
    ));
    rules.extend(any_of(syntax.line_comments).map(|start| rule("comment.line", format!("{start}.*"))));
    if syntax.fields {
        let no_comment = any_of(syntax.line_comments).map(|start| format!("(?!{start})")).unwrap_or_default();
        let pattern = format!(r"^(?:{no_comment}\S)*\s+((?!\d){letter}+)");
        rules.push(json!({"match": pattern, "captures": {"1": {"name": "keyword.control"}}}));
    }
    for quote in syntax.quotes.iter().map(|&quote| escaped([quote])) {
        let escape = escape.as_ref().map(|escape| format!("{escape}|")).unwrap_or_default();
        rules.push(rule("string.quoted", format!(r"{quote}(?:{escape}[^{quote}\n])*{quote}?")));
    }
    rules.extend(escape.filter(|_| syntax.quotes.is_empty()).map(|escape| rule("constant.character.escape", escape)));
    rules.extend(any_of(syntax.marks).map(|marks| rule("punctuation.definition.tag", marks)));
    rules.push(rule("constant.numeric", format!("[0-9]{letter}*")));
    rules.extend(any_of(syntax.keywords).map(|words| rule("keyword.control", format!("(?i){words}(?!{letter})"))));
    rules.push(json!({"match": format!("{letter}+")}));
    json!({
        "comment": "Generated from the language's Syntax by: RETRACE_UPDATE=1 cargo test --test dap grammars",
        "scopeName": format!("source.retrace-{}", language.name),
        "patterns": rules,
    })
}

#[test]
fn the_grammars_are_those_of_the_languages_tables() {
    assert!(coloured().count() >= 9);
    for language in coloured() {
        let (file, expected) = (path(&format!("syntaxes/{}.json", language.name)), grammar(language));
        if std::env::var_os("RETRACE_UPDATE").is_some() {
            fs::write(&file, format!("{expected:#}\n")).unwrap();
        }
        let found = fs::read(&file).ok().and_then(|bytes| serde_json::from_slice::<Value>(&bytes).ok());
        assert_eq!(found, Some(expected), "run: RETRACE_UPDATE=1 cargo test --test dap grammars");
    }
}

#[test]
fn the_manifest_lists_each_language_with_its_endings_and_options() {
    let manifest: Value = serde_json::from_slice(&fs::read(path("package.json")).unwrap()).unwrap();
    let (offers, debugger) = (&manifest["contributes"], &manifest["contributes"]["debuggers"][0]);
    assert_eq!(manifest["version"], env!("CARGO_PKG_VERSION"));
    let ids: Vec<_> = coloured().map(|language| format!("retrace-{}", language.name)).collect();
    for (list, field) in [("languages", "id"), ("grammars", "language"), ("breakpoints", "language")] {
        assert_eq!(each(&offers[list], field), ids, "{list}");
    }
    assert_eq!(debugger["languages"], json!(ids));
    for (language, listed) in coloured().zip(each(&offers["languages"], "extensions")) {
        assert_eq!(listed, language.endings.iter().map(|ending| format!(".{ending}")).collect::<Value>());
    }
    for option in LANGUAGES.iter().flat_map(|language| language.options) {
        assert!(debugger["configurationAttributes"]["launch"]["properties"][option.name].is_object(), "{option:?}");
    }
}
