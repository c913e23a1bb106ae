//! PORC, the control language of the Reality system, hosted on the PDP-10.
//!
//! The processor reads the procedure and its account by itself. This front end only says where they are.

pub(crate) mod reference;

use std::path::Path;

use retrace_core::MachineKind;
use retrace_toolchain::text;

use crate::{Environment, Form, Job, Language, LanguageOption, LoadError, Loaded, Survey, Syntax, example, protocol};

/// The option that names the account's folder, and the unit by which the processor reaches it.
const ACCOUNT: &str = "account";
/// The unit that holds the account's name, the procedure's name and its file's name, a line each.
const LOGON: &str = "logon";

const PROCESSOR: &[protocol::File] = protocol::files!("porc":
    "main.b", "storage.b", "address.b", "buffers.b", "terminal.b", "condition.b", "move.b", "control.b", "items.b",
    "linkage.b", "account.b", "files.b", "exits.b", "cursor.b", "calc.b", "decimal.b", "tcl.b", "verbs.b", "sentence.b",
    "selection.b", "listing.b", "answers.b", "steps.b", "outline.b", "variables.b", "dialect.b",
);

pub static PORC: Language = Language {
    name: "porc",
    title: "PORC",
    endings: &["porc"],
    machines: &[MachineKind::Pdp10],
    default_machine: Some(MachineKind::Pdp10),
    form: Form::TextOrSession,
    options: &[LanguageOption {
        name: ACCOUNT,
        value: Some("DIR"),
        help: "the account's folder, if it is not the one that holds the procedure",
    }],
    syntax: Syntax {
        keywords: &[
            "PQC", "FQC", "PQCL", "FQCL", "ADD", "CALL", "EXIT", "F-C", "F-IS", "F-M", "F-NS", "F-OF", "F-OL", "F-OM",
            "F-OP", "F-OPEN", "F-XS", "GO", "IF", "IFN", "IN", "IP", "IT", "MARK", "MDEL", "MOVA", "MOVC", "MOVD",
            "MOVE", "MOVS", "MOVV", "MOVX", "PA", "PAUSE", "PE", "PEEK", "PP", "READ", "RETN", "RI", "RO", "SET",
            "SKIP", "STOFF", "STON", "SUB", "TRANS", "T-OFF", "T-ON", "WRAP", "WRI", "WRITE",
        ],
        comment_lines: &["*", "C "],
        name_characters: &['-', '.'],
        marks: &["@"],
        step_lines: Some(step_lines),
        ..Syntax::PLAIN
    },
    examples: &[example!(
        "Order entry: a dialogue that prices an order, checks stock and credit, and posts it to four files",
        "porc/order-entry.porc",
        "porc/take-order.porc",
        "porc/post-order.porc",
        "porc/CONTROL/LAST-ORDER",
        "porc/CUSTOMERS/C1",
        "porc/CUSTOMERS/C2",
        "porc/ORDERS/1000",
        "porc/ORDERS.DICT/CUSTOMER",
        "porc/ORDERS.DICT/PRODUCT",
        "porc/ORDERS.DICT/QUANTITY",
        "porc/ORDERS.DICT/AMOUNT",
        "porc/PRODUCTS/CARDS",
        "porc/PRODUCTS/RIBBON",
        "porc/PRODUCTS/TAPE",
        "porc/PRODUCTS.DICT/DESCRIPTION",
        "porc/PRODUCTS.DICT/PRICE",
        "porc/PRODUCTS.DICT/STOCK",
    )],
    load: |job| load(job, Environment::DISK),
};

pub(crate) fn load(job: &Job, environment: Environment<'_>) -> Result<Loaded, LoadError> {
    let account = job.option(ACCOUNT).map_or(job.folder(), Path::new);
    if !environment.files.is_folder(account) {
        return Err(LoadError::Usage(format!("the account {} is not a folder", account.display())));
    }
    let bcpl = [PROCESSOR, &[protocol::TEXT, protocol::SORT]].concat();
    let mut loaded = Loaded::new(protocol::compile(job, PORC.name, &bcpl, &[])?, job)?;
    loaded.attach(ACCOUNT, account);
    loaded.provide(LOGON, LOGON, logon(job, &environment.files.canonical(account).unwrap_or_default()));
    if job.path.is_some() {
        loaded.provide_commented(&job.source, before_comment)?;
    }
    Ok(loaded)
}

fn logon(job: &Job, account: &Path) -> Vec<u8> {
    let user = account.file_name().unwrap_or_default().to_string_lossy();
    let stem = job.path.as_deref().and_then(Path::file_stem).unwrap_or_default();
    // The name is the first element of the primary input buffer, so a blank in it would move the arguments along.
    let procedure = stem.to_string_lossy().replace(' ', "_");
    let names: [&str; 3] = [&user, &procedure, &job.source.name];
    text::to_latin1_lossy(&names.map(|name| name.replace('\n', " ")).join("\n"))
}

/// A line without the comment that it is or ends in. Only the processor can be sure where operands end, so a wide gap
/// is taken to end them.
fn before_comment(line: &str) -> &str {
    let mut rest = line.trim_start().trim_start_matches(|it: char| it.is_ascii_digit()).trim_start();
    if starts_with_any(rest, &["L"]) {
        rest = after_words(rest, 1).trim_start();
    }
    while starts_with_any(rest, &["IF"]) {
        rest = after_words(rest, 2).trim_start();
        if rest.starts_with(['=', '#', '<', '>', '[', ']']) {
            rest = after_words(rest, 2).trim_start();
        }
    }
    let words = match () {
        () if starts_with_any(rest, &["O", "H", "X", "IH", "PE", "PA"]) => return line,
        () if starts_with_any(rest, &["READ"]) => 4,
        () if starts_with_any(rest, &["MOV", "F-", "SET", "ADD", "SUB", "CALL ", "TRANS", "WRI"]) => 3,
        () if starts_with_any(rest, &["G", "U"]) => 2,
        () => usize::from(!starts_with_any(rest, &["*", "C"])),
    };
    let gap = rest.find("  ").map_or(0, |at| rest.len() - at);
    &line[..line.len() - after_words(rest, words).len().max(gap)]
}

fn starts_with_any(text: &str, names: &[&str]) -> bool {
    names.iter().any(|name| text.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name)))
}

fn after_words(text: &str, count: usize) -> &str {
    (0..count).fold(text, |rest, _| rest.trim_start().trim_start_matches(|it: char| !it.is_whitespace()))
}

/// Every line after the first is a step, but for those with a `*`, page breaks and the arguments of CALC.
fn step_lines(text: &str) -> Vec<u32> {
    statements(text).iter().map(|lines| lines[0]).collect()
}

pub(crate) fn survey(text: &str) -> Survey {
    let statements = statements(text);
    let continuations = statements.iter().flat_map(|lines| lines[1..].iter().map(|&line| (line, lines[0])));
    Survey { verbs: PORC.syntax.keywords, ..Survey::of(continuations.collect()) }
}

/// The lines of each statement.
fn statements(text: &str) -> Vec<Vec<u32>> {
    let is_format = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["I", ..] => true,
        [form, target, ..] => form.len() == 2 && form.starts_with('F') && target.starts_with('@'),
        _ => false,
    };
    let counts = |line: &str| !line.trim_start().starts_with('*') && !text::is_page_break(line);
    let lines = (1..).zip(text.lines()).skip_while(|(_, line)| line.trim().is_empty()).skip(1);
    let mut lines = lines.filter(|(_, line)| counts(line)).peekable();
    let mut statements = Vec::new();
    while let Some((number, line)) = lines.next() {
        let mut numbers = vec![number];
        let before_exit = line.split_once("U CALC").map(|(before, _)| before.trim_start());
        if before_exit.is_some_and(|before| !before.starts_with(['C', 'H', 'O', 'X'])) {
            let arguments = [lines.next(), lines.next_if(|(_, line)| is_format(line))];
            numbers.extend(arguments.into_iter().flatten().map(|(number, _)| number));
        }
        statements.push(numbers);
    }
    statements
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_comment_is_told_from_operands_and_text() {
        let lines =
            ["10 |C NOTE", "|* NOTE", "OONE TWO", "L.A MOVV @WC1 0| NOTE", "IF A = X GO 5| NOTE", "IF A OYES  NO"];
        for line in lines {
            assert_eq!(super::before_comment(&line.replace('|', "")), line.split('|').next().unwrap());
        }
    }

    #[test]
    fn the_arguments_of_calc_are_not_steps() {
        let text = "PQC\n* NOTE\n1 U CALC\n1+1?\nF2 @WA1\nU CALC\n2?\nF2\nOU CALC\nX\n";
        assert_eq!(super::step_lines(text), [3, 6, 8, 9, 10]);
    }
}
