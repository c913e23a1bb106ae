//! Wrapping DWARF and a symbol table in an ELF file.

use object::write::elf::{FileHeader, SectionHeader, Sym, Writer};
use object::{Endianness, elf};

use super::Unit;
use crate::Architecture;
use crate::map::{self, Location};

/// The section that spans all code, real and synthetic. It has no content, so GDB asks the server for that.
const CODE_SECTION: u32 = 1;

/// GDB takes its byte order from this file, and ends a backtrace at the routine that starts at `outermost`.
pub(super) fn write(
    architecture: Architecture,
    outermost: Option<Location>,
    units: &[Unit],
    sections: &[(&'static str, Vec<u8>)],
) -> object::write::Result<Vec<u8>> {
    let (mut file, mut header) = (Vec::new(), Vec::new());
    let mut writer = Writer::new_single_phase(Endianness::Big, false, &mut file);
    writer.write_file_header(&FileHeader {
        e_type: elf::ET_EXEC,
        e_machine: if architecture == Architecture::I386 { elf::EM_386 } else { elf::EM_S390 },
        e_entry: outermost.unwrap_or(map::BOTTOM).into(),
        ..FileHeader::default()
    })?;
    let code = SectionHeader {
        sh_type: elf::SHT_NOBITS,
        sh_flags: elf::SHF_ALLOC | elf::SHF_EXECINSTR,
        sh_size: map::GLOBALS.into(),
        ..SectionHeader::default()
    };
    let mut headers = vec![(writer.add_section_name(b".text"), code)];
    for (name, content) in sections {
        let (sh_offset, sh_size) = (writer.offset(), content.len() as u64);
        writer.write(content);
        let section = SectionHeader { sh_type: elf::SHT_PROGBITS, sh_offset, sh_size, ..SectionHeader::default() };
        headers.push((writer.add_section_name(name.as_bytes()), section));
    }

    writer.write_null_symbol();
    // A label has no size, which is how GDB knows that it does not start a routine.
    let routines = units.iter().flat_map(|unit| &unit.routines).map(|it| (&it.name, it.code.clone()));
    let labels = units.iter().flat_map(|unit| &unit.labels).map(|(name, address)| (name, *address..*address));
    let mut count = 1;
    for (name, code) in routines.chain(labels) {
        let name = writer.add_string(name.as_bytes());
        writer.write_symbol(&Sym {
            section: Some(CODE_SECTION),
            st_name: writer.string_offset(Some(name)),
            st_info: elf::STB_LOCAL | elf::STT_FUNC,
            st_value: code.start.into(),
            st_size: code.len() as u64,
            st_other: Default::default(),
            st_shndx: Default::default(),
        });
        count += 1;
    }
    writer.write_strtab()?;
    writer.write_shstrtab()?;

    writer.write_null_section_header();
    for (name, section) in headers {
        let sh_name = writer.section_name_offset(Some(name));
        writer.write_section_header(&SectionHeader { sh_name, sh_addralign: 1, ..section });
    }
    writer.write_strtab_section_header();
    writer.write_symtab_section_header(count);
    writer.write_shstrtab_section_header();
    writer.write_file_header_to(&mut header)?;
    file[..header.len()].copy_from_slice(&header);
    Ok(file)
}
