//! The server and its clients, whether or not they behave.

use std::io::{BufRead, BufReader, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use crate::client::{Listener, expect, retrace};
use crate::common::{Folder, Ran};
use crate::programs::{BCPL, MACRO10, TEMAC};

/// A client that speaks the protocol by hand.
struct Raw(BufReader<TcpStream>);

impl Raw {
    fn connect(server: &Listener) -> Self {
        let stream = TcpStream::connect(&server.address).unwrap();
        // Only to end a hang.
        stream.set_read_timeout(Some(Duration::from_secs(300))).unwrap();
        Self(BufReader::new(stream))
    }

    fn send(&mut self, body: &str) {
        self.write(format!("${body}#{:02x}", body.bytes().fold(0, u8::wrapping_add)).as_bytes());
    }

    fn write(&mut self, bytes: &[u8]) {
        // The server may have hung up already.
        let _ = self.0.get_mut().write_all(bytes);
    }

    /// The next packet's body, which is empty if the connection has ended.
    fn receive(&mut self) -> String {
        let mut body = Vec::new();
        let read = self.0.skip_until(b'$').and_then(|_| self.0.read_until(b'#', &mut body));
        assert!(read.as_ref().err().is_none_or(|error| error.kind() == ErrorKind::ConnectionReset), "{read:?}");
        body.pop();
        String::from_utf8_lossy(&body).into_owned()
    }

    fn ask(&mut self, body: &str) -> String {
        self.send(body);
        self.receive()
    }
}

fn hex(text: &str) -> String {
    text.bytes().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
fn a_malformed_packet_ends_its_connection_and_not_the_server() {
    let folder = MACRO10.folder();
    let server = Listener::start(&folder, &[MACRO10.file]);
    let long = format!("${}", "m".repeat(100_000));
    for bytes in ["$g#00", "GET / HTTP/1.0\r\n\r\n", "$mzz,1#be", "-", &long] {
        let mut client = Raw::connect(&server);
        client.write(bytes.as_bytes());
        assert_eq!(client.receive(), "", "{bytes:.20}");
    }
    Raw::connect(&server).write(b"$qSupp");
    assert!(Raw::connect(&server).ask("?").starts_with("T05"));
}

#[test]
fn no_address_or_length_harms_the_server() {
    let folder = TEMAC.folder();
    let server = Listener::start(&folder, &[TEMAC.file]);
    let mut client = Raw::connect(&server);
    for address in
        ["0", "7ffffff", "10000101", "2ffffff8", "30000000", "40000000", "6ffffff8", "ffffffff", "ffffffffffffffff"]
    {
        for packet in ["m@,1", "m@,20", "M@,4:ffffffff", "Z0,@,1", "Z2,@,ffffffff", "Z3,@,0"] {
            assert_ne!(client.ask(&packet.replace('@', address)), "", "{packet} at {address}");
        }
    }
    for packet in ["G00", "s", "bs", "bs", "bc", "vCont;r0,0", "c", "c", "s", "bc"] {
        assert_ne!(client.ask(packet), "", "{packet}");
    }
    drop(client);
    assert!(Raw::connect(&server).ask("?").starts_with("T05"));
}

#[test]
fn host_io_serves_the_symbols_and_nothing_else() {
    let folder = BCPL.folder();
    let server = Listener::start(&folder, &[BCPL.file]);
    let mut client = Raw::connect(&server);
    let source = folder.path(BCPL.file).display().to_string();
    for (name, flags) in [(source.as_str(), 0), (BCPL.file, 0), ("new", 0x201), ("/retrace.elf", 1)] {
        assert!(client.ask(&format!("vFile:open:{},{flags:x},1a4", hex(name))).starts_with("F-1"), "{name}");
    }
    assert_eq!(client.ask(&format!("vFile:open:{},0,0", hex("/retrace.elf"))), "F01");
    assert_eq!(client.ask("vFile:pread:1,4,0"), "F04;\x7FELF");
    client.send(&format!("qRcmd,{}", hex("save new")));
    while client.receive() != "OK" {}
    assert!(!folder.path("new").exists());
}

#[test]
fn control_c_interrupts_in_both_directions() {
    let folder = Folder::with("loop.mac", "START:\tOUTCHR [\"!\"]\nLOOP:\tAOJA 1,LOOP\n\tEND START\n");
    let server = Listener::start(&folder, &["loop.mac"]);
    let mut client = Raw::connect(&server);
    assert_eq!(client.ask("c"), format!("O{}", hex("!")));
    client.write(b"\x03");
    assert_eq!(client.receive(), "S02");
    assert_eq!(client.ask(&format!("qRcmd,{}", hex("goto 50000000"))).chars().next(), Some('O'));
    while client.receive() != "OK" {}
    // Looking at a register after each instruction is slow enough never to reach the start.
    client.send(&format!("qRcmd,{}", hex("watch $ac2")));
    while client.receive() != "OK" {}
    client.send("bc");
    client.write(b"\x03");
    assert_eq!(client.receive(), "S02");
    // A client that goes away takes its endless run with it.
    client.send("c");
    drop(client);
    assert!(Raw::connect(&server).ask("?").starts_with("T05"));
}

#[test]
#[ignore = "needs GDB"]
fn a_second_client_finds_the_session_where_the_first_left_it_and_can_kill_it() {
    let folder = BCPL.folder();
    let mut server = Listener::start(&folder, &[BCPL.file]);
    expect(|commands| server.gdb(&folder, commands), &[("advance 18", ""), ("detach", "detached")]);
    let dialogue = [("frame", "stairs.b:18"), ("print sum", "= 2"), ("kill", "killed")];
    expect(|commands| server.gdb(&folder, commands), &dialogue);
    assert!(server.child.wait().unwrap().success());
    let mut warnings = String::new();
    server.stderr.read_to_string(&mut warnings).unwrap();
    assert_eq!(warnings, "");
}

#[test]
fn wrong_usage_says_what_to_do() {
    let folder = MACRO10.folder();
    let error = |options: &[&str]| {
        Ran::from(retrace(&folder, &[&[MACRO10.file], options].concat()).output().unwrap()).failure(2)
    };
    assert!(error(&["--gdb", "./no-such-gdb"]).contains("install GDB"));
    assert!(error(&["--listen", "nonsense"]).contains("give PORT or ADDRESS:PORT"));
    assert!(error(&["--s390"]).contains("runs on the pdp10"));
    assert!(error(&["--stdio", "--batch"]).contains("cannot be used with"));
}

#[test]
fn a_client_without_xml_is_sent_only_the_registers_of_an_i386() {
    let folder = MACRO10.folder();
    let server = Listener::start(&folder, &[MACRO10.file]);
    for (features, has_xml) in [("swbreak+", false), ("swbreak+;xmlRegisters=i386", true)] {
        let mut client = Raw::connect(&server);
        assert_eq!(client.ask(&format!("qSupported:{features}")).contains("qXfer:features"), has_xml);
        // A `*` and a count stand for repeats of the digit before them.
        let registers = client.ask("g");
        let repeats = registers.split('*').skip(1).map(|rest| usize::from(rest.as_bytes()[0]) - 29 - 2);
        assert_eq!(registers.len() + repeats.sum::<usize>() == 2 * 176, !has_xml);
    }
}

#[test]
#[cfg(unix)]
fn the_launcher_warns_of_an_untested_gdb() {
    let folder = MACRO10.folder();
    let warnings = |version: &str| {
        folder.write("text", format!("#!/bin/sh\necho 'GNU gdb (GDB) {version}'\n"));
        // Another process makes the program: a file that this one had open for writing might be too busy to run.
        std::process::Command::new("install").args([folder.path("text"), folder.path("gdb")]).status().unwrap();
        String::from_utf8(retrace(&folder, &[MACRO10.file, "--gdb", "./gdb"]).output().unwrap().stderr).unwrap()
    };
    assert!(warnings("11.2").contains("this is GDB 11, and Retrace has been tested with GDB 12 to 18"));
    assert!(warnings("Fedora Linux 19.1-2.fc45").contains("this is GDB 19"));
    assert_eq!(warnings("16.3"), "");
}
