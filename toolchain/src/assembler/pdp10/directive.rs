//! The directives, which the manual calls pseudo-ops.

use retrace_core::pdp10::word::{HALF, right, signed};
use retrace_core::{Address, Word};

use super::conditional::Condition;
use super::data::Text;
use super::names::Operator;
use super::scan::Scan;
use super::statement::Content;
use super::{Assembler, HIGH_SEGMENT};
use crate::assembler::cursor::{Cursor, Parsed, fault};
use crate::debug::Format;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Directive {
    /// It changes nothing that is loaded.
    Ignored,
    /// The same, but a closing bracket may follow it on its line.
    Listing,
    Title,
    Comment,
    Text(Text),
    /// A list of words, in this radix or else in the current one.
    Words(Option<u32>),
    Zero,
    Halves,
    BlockPointer,
    BytePointer,
    Bytes,
    Radix50,
    Block,
    Radix,
    Location,
    Relocate,
    Origin,
    TwoSegments,
    HighSegment,
    Phase,
    Dephase,
    Literals,
    Variables,
    Declare,
    Export,
    Import,
    Common,
    Require,
    Request,
    LinkCommands,
    Search,
    ReadIn,
    End,
    EndModule,
    DefineOperator,
    Synonym,
    Purge,
    Define,
    Repeat,
    Iterate,
    StopIterating,
    If(Condition),
}

impl Directive {
    /// Whether it may stand as a term.
    pub fn has_value(self) -> bool {
        matches!(
            self,
            Self::Text(_)
                | Self::Words(_)
                | Self::Radix50
                | Self::Halves
                | Self::BlockPointer
                | Self::BytePointer
                | Self::Bytes
                | Self::If(_)
        )
    }

    fn moves_location(self) -> bool {
        use Directive::{Dephase, End, HighSegment, Literals, Location, Phase, Relocate, TwoSegments, Variables};
        matches!(self, Location | Relocate | TwoSegments | HighSegment | Phase | Dephase | Literals | Variables | End)
            || matches!(self, Self::Origin | Self::EndModule)
    }
}

impl Assembler<'_, '_> {
    pub(super) fn directive(&mut self, directive: Directive, cursor: &mut Cursor) -> Parsed<Content> {
        if directive.moves_location() && !self.open.is_empty() {
            return fault(
                cursor.at(),
                "this directive cannot stand in a literal or an expression: is a bracket still open?",
            );
        }
        let word = match directive {
            Directive::Text(packing) => return self.text(cursor, packing),
            Directive::Words(radix) => {
                return self.in_radix(radix.unwrap_or(self.radix), |assembler| assembler.expressions(cursor));
            }
            Directive::Block => return self.block(cursor).map(|()| Content::Data(Format::Integer)),
            Directive::Bytes => return self.bytes(cursor).map(|()| Content::Data(Format::Bits)),
            Directive::Zero => self.instruction(0, cursor)?,
            Directive::Halves | Directive::BlockPointer => self.halves(cursor, directive == Directive::BlockPointer)?,
            Directive::BytePointer => self.byte_pointer(cursor)?,
            Directive::Radix50 => self.radix_50(cursor)?,
            _ => return self.control(directive, cursor).map(|()| Content::Unknown),
        };
        self.put(word, false);
        Ok(Content::Data(if directive == Directive::Zero { Format::Integer } else { Format::Bits }))
    }

    /// The directives that make no word of their own.
    fn control(&mut self, directive: Directive, cursor: &mut Cursor) -> Parsed<()> {
        if matches!(directive, Directive::Location | Directive::Relocate) {
            self.phase = 0;
        }
        match directive {
            Directive::Comment => _ = cursor.delimited()?,
            Directive::Radix => self.set_radix(cursor)?,
            Directive::Listing => _ = cursor.balanced(b";\n"),
            Directive::Title => {
                let name = cursor.name().map(str::to_ascii_uppercase);
                self.job.interface.name = self.job.interface.name.take().or(name);
                cursor.rest_of_line();
            }
            Directive::Location => {
                let address = self.optional_address(cursor)?;
                self.location.fix(address.unwrap_or(self.location.address));
            }
            Directive::Relocate => match self.optional_address(cursor)? {
                None => self.location.switch(),
                Some(number) if self.relocation == 0 => self.location.relocate(number),
                Some(address) => self.location.move_to(address),
            },
            Directive::Origin => {
                let target = self.optional_address(cursor)?.map(|address| (address, self.relocation == 0));
                self.location.originate(target);
            }
            Directive::TwoSegments => {
                let base = self.optional_address(cursor)?.unwrap_or(HIGH_SEGMENT);
                self.location.open_high_segment(base);
            }
            Directive::HighSegment => {
                let base = self.optional_address(cursor)?.unwrap_or(HIGH_SEGMENT + 0o10);
                self.location.open_high_segment(base);
                self.location.resume(true);
            }
            Directive::Phase => self.phase = right(self.expression(cursor)?).wrapping_sub(self.location.address),
            Directive::Dephase => self.phase = 0,
            Directive::Literals => self.place_literals(),
            Directive::Variables => self.place_variables(),
            Directive::Declare => self.declare(cursor)?,
            Directive::Export => names(cursor)?.into_iter().for_each(|name| self.declare_internal(name)),
            Directive::Import => names(cursor)?.into_iter().for_each(|name| self.declare_external(name)),
            Directive::Common => self.common(cursor)?,
            Directive::Require | Directive::Request => self.ask_for_files(cursor, directive == Directive::Request),
            Directive::LinkCommands => self.link_commands(cursor)?,
            Directive::Search => self.search(cursor)?,
            Directive::ReadIn => self.stands_alone = true,
            Directive::End => self.end(cursor)?,
            Directive::EndModule => {
                self.end(cursor)?;
                let later = self.job.request.text.lines().skip((self.line - self.job.request.lines_before) as usize);
                if later.map(str::trim).any(|line| line.starts_with(char::is_alphabetic)) {
                    self.job.abandon(self.line, "PRGEND cannot stand in a macro or a conditional");
                }
            }
            Directive::DefineOperator => self.define_operator(cursor)?,
            Directive::Synonym => self.synonym(cursor)?,
            Directive::Purge => names(cursor)?.into_iter().for_each(|name| self.purge(name)),
            Directive::Define => self.define_macro(cursor)?,
            Directive::Repeat => self.repeat(cursor)?,
            Directive::Iterate => self.iterate(cursor)?,
            Directive::StopIterating => self.stop_iterating = true,
            Directive::If(condition) => self.conditional(condition, cursor)?,
            _ => _ = cursor.rest_of_line(),
        }
        Ok(())
    }

    /// END takes an address, or a jump to it.
    fn end(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let mut ahead = *cursor;
        if ahead.name().is_some_and(|name| name.eq_ignore_ascii_case("JRST")) {
            *cursor = ahead;
        }
        self.job.entry = self.optional_address(cursor)?;
        self.ended = true;
        Ok(())
    }

    fn optional_address(&mut self, cursor: &mut Cursor) -> Parsed<Option<Address>> {
        if cursor.at_statement_end() { Ok(None) } else { self.plain_word(cursor).map(|word| Some(right(word))) }
    }

    fn size(&mut self, cursor: &mut Cursor) -> Parsed<Address> {
        cursor.next_mark();
        let at = cursor.at();
        match self.expression(cursor)? {
            words if words <= HALF.into() => Ok(words as Address),
            words => fault(at, format!("storage cannot hold a block of {} words", signed(words))),
        }
    }

    fn block(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let words = self.size(cursor)?;
        if self.open.is_empty() {
            self.reserve(words);
        } else if self.job.expand(self.line, words as usize * size_of::<Word>()) {
            (0..words).for_each(|_| self.put(0, false));
        }
        Ok(())
    }

    fn set_radix(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        cursor.next_mark();
        let at = cursor.at();
        match self.in_radix(10, |assembler| assembler.expression(cursor))? {
            radix @ 2..=10 => self.radix = radix as u32,
            radix => return fault(at, format!("the radix must be from 2 to 10, not {}", signed(radix))),
        }
        Ok(())
    }

    /// `.COMMON NAME[size],NAME[size]`.
    fn common(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        loop {
            let (at, name) = (cursor.at(), cursor.required_name()?);
            cursor.next_mark();
            cursor.expect(b'[')?;
            let (words, request) = (self.size(cursor)?, self.job.request);
            cursor.expect(b']')?;
            self.job.interface.use_common(&request, name, words);
            self.names.common.insert(name.to_ascii_uppercase(), words);
            self.assign(name, request.common(name).into(), at);
            if !cursor.eat_mark(b',') {
                return Ok(());
            }
        }
    }

    /// `INTEGER A,B` and `ARRAY A,B[size],C[size]`.
    fn declare(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        loop {
            let group = names(cursor)?;
            let mut words = 1;
            if cursor.eat_mark(b'[') {
                words = self.size(cursor)?;
                cursor.expect(b']')?;
            }
            group.into_iter().for_each(|name| self.request_variable(name, words));
            if !cursor.eat_mark(b',') {
                return Ok(());
            }
        }
    }

    /// `OPDEF NAME [word]`.
    fn define_operator(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let name = cursor.required_name()?;
        cursor.eat_mark(b',');
        cursor.next_mark();
        let at = cursor.at();
        cursor.expect(b'[')?;
        let word = self.value_of(|assembler| assembler.enclosed(cursor, at, b']'))?;
        self.define(name, Operator::Instruction(word));
        Ok(())
    }

    /// `SYN old,new`.
    fn synonym(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let at = cursor.at();
        let [old, new] = names(cursor)?[..] else { return fault(at, "SYN takes an old name and a new one") };
        match (self.operator_named(old), self.symbol(old).map(|(value, _)| value).or_else(|| self.predefined(old))) {
            (Some(operator), _) => self.define(new, operator),
            (None, Some(value)) => self.assign(new, value, at),
            (None, None) => return fault(at, format!("{old} is not defined")),
        }
        Ok(())
    }
}

/// Names with commas between them.
fn names<'t>(cursor: &mut Cursor<'t>) -> Parsed<Vec<&'t str>> {
    let mut names = vec![cursor.required_name()?];
    while cursor.eat_mark(b',') && !cursor.at_statement_end() {
        names.push(cursor.required_name()?);
    }
    Ok(names)
}
