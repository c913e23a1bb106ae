// The original's questions about units and files. A unit's number matters only if it is the teletype's,
// and a file is NAME.DAT on the unit `disk`.

MANIFEST
{ teletype_unit = 5
  usual_input_unit = 1
  answer_width = 60
  answer_upper = (answer_width + 4) / bytesperword
}

STATIC
{ holds_dialogue
  input_unit
  remaining_units       // 0 while questions are being asked; else the answer that stands for the rest
  files_in_use = VEC 3  // the names of the input, the output, the listing and the backup
}

LET hold_dialogue() BE
{ holds_dialogue := TRUE
  write_line(stderr, "TBLTRN (06/72)")
  UNLESS choose_input() DO fail("there is no input file to assemble")
  table_stream := ask_unit("OUTPUT") = teletype_unit -> stdout, choose_output("OUTPUT", "OUTPU", 1)
  lister_stream := ask_unit("LISTER") = teletype_unit -> stderr, choose_output("LISTER", "LIST", 2)
  IF main_source = teletype DO choose_backup()
}

// At the end of the input: whether there is now another file to read.
LET continue_input() = VALOF
{ LET answer = VEC answer_upper
  UNLESS holds_dialogue & main_source = input_file RESULTIS FALSE
  selectoutput(stderr)
  writef("*NEND-OF-FILE READ ON UNIT%I3*NIS THERE MORE INPUT (Y OR N) ", input_unit)
  close_file(input_file!source_stream)
  remaining_units := 0
  holds_dialogue := read_answer(answer) & capitalch(answer%1) ~= 'N' -> choose_input(), FALSE
  UNLESS holds_dialogue DO input_file!source_stream := stdin
  IF main_source = teletype & backup_stream = 0 DO choose_backup()
  RESULTIS holds_dialogue
}

// Reads a line without its blanks. It is empty, and the result false, if the teletype has no more.
LET read_answer(answer) = VALOF
{ LET length = 0
  LET is_answered = read_string(teletype, answer, answer_width)
  TEST is_answered
  THEN FOR index = 1 TO answer%0 UNLESS answer%index <= ' ' DO
       { length +:= 1
         answer%length := answer%index
       }
  ELSE monitor(put_service, stderr, '*N')
  answer%(length + 1) := 0
  answer%0 := length
  RESULTIS is_answered
}

LET ask_number(question, purpose) = VALOF
{ LET answer = VEC answer_upper
  selectoutput(stderr)
  writef(question, purpose)
  read_answer(answer)
  IF answer%0 = 0 RESULTIS 0
  IF is_number(answer, 1) RESULTIS result2
  writes("PLEASE TYPE A NUMBER*N")
} REPEAT

// A negative number takes the usual answers to the remaining questions, and the teletype's takes the teletype.
LET ask_unit(purpose) = VALOF
{ LET unit = remaining_units = 0 -> ask_number("%S UNIT NUMBER = ", purpose), remaining_units
  IF unit < 0 | unit = teletype_unit DO remaining_units := unit
  RESULTIS unit
}

// A new string, which is empty if the usual name is wanted.
LET ask_name(purpose) = VALOF
{ LET name = getvec(answer_upper)
  IF name = 0 DO abandon_assembly("there is no room for another file")
  name%0 := 0
  IF remaining_units = 0 DO
  { selectoutput(stderr)
    writef("%S FILE NAME = ", purpose)
    read_answer(name)
  }
  RESULTIS name
}

LET complete_name(name, usual) BE
{ IF name%0 = 0 DO copystring(usual, name)
  FOR index = 1 TO name%0 IF name%index = '.' RETURN
  append_string(name, ".DAT")
}

LET append_string(string, more) BE
{ FOR index = 1 TO more%0 DO string%(string%0 + index) := more%index
  string%0 := string%0 + more%0
}

LET on_disk(path, name) = VALOF
{ copystring("disk/", path)
  append_string(path, name)
  RESULTIS path
}

// The usual first file is the one that the run was given, if there is one.
LET choose_input() = VALOF
{ LET unit = ask_unit("INPUT")
  input_unit := unit > 0 -> unit, usual_input_unit
  IF unit = teletype_unit DO { main_source := teletype; RESULTIS TRUE }
  { LET name = ask_name("INPUT")
    IF name%0 = 0 & program_name ~= 0 & files_in_use!0 = 0 DO
    { use_input_file(findinput("program"), program_name)
      files_in_use!0 := last_part(name, program_name)
      RESULTIS TRUE
    }
    complete_name(name, "INPUT")
    IF open_input_file(name) RESULTIS TRUE
    selectoutput(stderr)
    writef("THERE IS NO FILE %S*N", name)
    remaining_units := 0
    freevec(name)
  } REPEATUNTIL teletype!source_has_ended
  RESULTIS FALSE
}

// Puts in `name` as much as fits of what follows the last folder in a path.
LET last_part(name, path) = VALOF
{ name%0 := 0
  FOR index = 1 TO path%0 TEST path%index = '/' | path%index = '\'
  THEN name%0 := 0
  ELSE IF name%0 < answer_width DO
  { name%0 := name%0 + 1
    name%(name%0) := path%index
  }
  RESULTIS name
}

// The name is tried as it was typed, then in capitals, then in small letters.
LET open_input_file(name) = VALOF
{ LET path = VEC path_upper
  LET spelling = VEC answer_upper
  copystring(name, spelling)
  FOR attempt = 1 TO 3 DO
  { LET stream = findinput(on_disk(path, spelling))
    IF stream DO
    { copystring(spelling, name)
      use_input_file(stream, name)
      files_in_use!0 := name
      RESULTIS TRUE
    }
    FOR index = 1 TO name%0 DO
    { LET capital = capitalch(name%index)
      spelling%index := attempt = 2 & 'A' <= capital <= 'Z' -> capital - 'A' + 'a', capital
    }
  }
  RESULTIS FALSE
}

// No file is written over one that the run is using. `use` is its place in files_in_use.
LET choose_output(purpose, usual, use) = VALOF
{ LET path = VEC path_upper
  LET name, stream = ask_name(purpose), 0
  complete_name(name, usual)
  UNLESS is_in_use(name) DO stream := findoutput(on_disk(path, name))
  IF stream DO
  { files_in_use!use := name
    RESULTIS stream
  }
  selectoutput(stderr)
  writef("THE FILE %S IS IN USE OR CANNOT BE WRITTEN*N", name)
  IF teletype!source_has_ended DO fail("there is no file to write to")
  remaining_units := 0
  freevec(name)
} REPEAT

LET is_in_use(name) = VALOF
{ FOR use = 0 TO 3 IF files_in_use!use ~= 0 & compstring(files_in_use!use, name) = 0 RESULTIS TRUE
  RESULTIS FALSE
}

LET choose_backup() BE
{ LET unit = ask_number("%S UNIT NUMBER (NO BACKUP IF ZERO) = ", "BACKUP")
  remaining_units := min(unit, 0)
  UNLESS unit = 0 DO backup_stream := choose_output("BACKUP", "BACKU", 3)
}
