//! GDB's access to files, which reaches the generated ELF file and nothing else.

use std::collections::BTreeMap;
use std::sync::Arc;

use gdbstub::common::Pid;
use gdbstub::target::TargetResult;
use gdbstub::target::ext::exec_file::ExecFile;
use gdbstub::target::ext::host_io::{
    FsKind, HostIo, HostIoClose, HostIoCloseOps, HostIoErrno, HostIoError, HostIoFstat, HostIoFstatOps, HostIoOpen,
    HostIoOpenFlags, HostIoOpenMode, HostIoOpenOps, HostIoPread, HostIoPreadOps, HostIoResult, HostIoSetfs,
    HostIoSetfsOps, HostIoStat,
};

use crate::stub::{Target, copy_part};

pub(crate) const FILE_NAME: &str = "/retrace.elf";
/// GDB keeps the file open twice, and opens it a third time to reload it.
const MAX_OPEN: u32 = 16;

/// The open files. Each stays as it was when it was opened.
#[derive(Default)]
pub(crate) struct Files(BTreeMap<u32, Arc<[u8]>>);

impl Files {
    fn get<E>(&self, descriptor: u32) -> Result<&[u8], HostIoError<E>> {
        self.0.get(&descriptor).map(|file| &**file).ok_or(HostIoError::Errno(HostIoErrno::EBADF))
    }
}

impl ExecFile for Target<'_> {
    fn get_exec_file(
        &self,
        _: Option<Pid>,
        offset: u64,
        length: usize,
        buffer: &mut [u8],
    ) -> TargetResult<usize, Self> {
        Ok(copy_part(FILE_NAME.as_bytes(), offset, length, buffer))
    }
}

impl HostIo for Target<'_> {
    fn support_open(&mut self) -> Option<HostIoOpenOps<'_, Self>> {
        Some(self)
    }

    fn support_close(&mut self) -> Option<HostIoCloseOps<'_, Self>> {
        Some(self)
    }

    fn support_pread(&mut self) -> Option<HostIoPreadOps<'_, Self>> {
        Some(self)
    }

    fn support_fstat(&mut self) -> Option<HostIoFstatOps<'_, Self>> {
        Some(self)
    }

    fn support_setfs(&mut self) -> Option<HostIoSetfsOps<'_, Self>> {
        Some(self)
    }
}

impl HostIoOpen for Target<'_> {
    fn open(&mut self, name: &[u8], flags: HostIoOpenFlags, _: HostIoOpenMode) -> HostIoResult<u32, Self> {
        let free = (1..=MAX_OPEN).find(|descriptor| !self.files.0.contains_key(descriptor));
        let descriptor = match free {
            _ if flags != HostIoOpenFlags::O_RDONLY => Err(HostIoErrno::EROFS),
            _ if name != FILE_NAME.as_bytes() => Err(HostIoErrno::ENOENT),
            free => free.ok_or(HostIoErrno::EMFILE),
        };
        let descriptor = descriptor.map_err(HostIoError::Errno)?;
        self.files.0.insert(descriptor, self.server.elf());
        Ok(descriptor)
    }
}

impl HostIoClose for Target<'_> {
    fn close(&mut self, descriptor: u32) -> HostIoResult<(), Self> {
        self.files.0.remove(&descriptor).map(drop).ok_or(HostIoError::Errno(HostIoErrno::EBADF))
    }
}

impl HostIoPread for Target<'_> {
    fn pread(&mut self, descriptor: u32, count: usize, offset: u64, buffer: &mut [u8]) -> HostIoResult<usize, Self> {
        Ok(copy_part(self.files.get(descriptor)?, offset, count, buffer))
    }
}

impl HostIoFstat for Target<'_> {
    fn fstat(&mut self, descriptor: u32) -> HostIoResult<HostIoStat, Self> {
        Ok(HostIoStat {
            st_dev: 0,
            st_ino: 0,
            st_mode: HostIoOpenMode::S_IFREG | HostIoOpenMode::S_IRUSR,
            st_nlink: 1,
            st_uid: 0,
            st_gid: 0,
            st_rdev: 0,
            st_size: self.files.get(descriptor)?.len() as u64,
            st_blksize: 0,
            st_blocks: 0,
            st_atime: 0,
            st_mtime: 0,
            st_ctime: 0,
        })
    }
}

impl HostIoSetfs for Target<'_> {
    fn setfs(&mut self, _: FsKind) -> HostIoResult<(), Self> {
        Ok(())
    }
}
