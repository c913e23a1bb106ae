// The library statements, and SHOW PAGES.

LET do_set_name(it) BE
{ LET frame, page = frame_of(it), VEC page_size - 1
  copy_words(complete_page(page, it!statement_first, frame), frame + frame_page, page_size)
  acknowledge("%T IS THE NAME OF %S", page_name(page), frame_name(frame))
}

LET do_use(it) BE
{ LET frame, page = frame_of(it), VEC page_size - 1
  reserve_page(complete_page(page, it!statement_first, frame))
  read_page(page, frame)
  copy_words(page, frame + frame_page, page_size)
  say("%T USED AS %S", page_name(page), frame_name(frame))
}

LET parse_save(it) BE it!statement_first := accept("**")

LET do_save(it) BE
{ LET frame, page = frame_of(it), VEC page_size - 1
  complete_page(page, frame + frame_page, frame)
  reserve_page(page)
  IF ~it!statement_first & page_exists(page) DO abort_command("%T ALREADY EXISTS. USE SAVE**", page_name(page))
  write_page(page, frame)
  say("%T SAVED.", page_name(page))
}

// A chapter, book or shelf goes with its last page. The library stays.
LET do_purge(it) BE
{ LET page = VEC page_size - 1
  complete_page(page, it!statement_first, frame_of(it))
  IF page_exists(page) DO expect_unchanged(page)
  UNLESS serve_page(remove_service, page, page_levels, FALSE) DO refuse_missing(page)
  FOR levels = page_levels - 1 TO 2 BY -1 UNLESS serve_page(remove_service, page, levels, TRUE) BREAK
  monitor(commit_service)
  say("%T PURGED.", page_name(page))
}

// ---- STORE and RESTORE. An environment is a page of declarations under a heading.

LET environment_heading() = "(** ISIS ENVIRONMENT"

// Reads a page into the scratch frame, and says whether it is one.
LET read_environment(page) = VALOF
{ LET heading = VEC span_upper
  read_page(page, scratch_frame)
  IF scratch_frame!frame_count = 0 RESULTIS FALSE
  RESULTIS span_is(whole_span(heading, line_at(scratch_frame, 0)), environment_heading())
}

LET do_store(it) BE
{ LET page = VEC page_size - 1
  complete_page(page, it!statement_first, active_frame)
  reserve_page(page)
  IF page_exists(page) & ~read_environment(page) DO
    abort_command("%T ALREADY EXISTS, AND IS NOT AN ENVIRONMENT.", page_name(page))
  start_keeping(scratch_frame)
  say("%S", environment_heading())
  FOR kind = abbreviation_symbol TO frame_symbol_kind DO for_each_symbol(kind, say_declaration)
  IF find_symbol(frame_name(active_frame)) = active_frame!frame_symbol DO say("ACTIVE %S", frame_name(active_frame))
  stop_keeping()
  write_page(page, scratch_frame)
  say("%T SAVED.", page_name(page))
}

LET say_declaration(symbol) BE UNLESS symbol!symbol_is_permanent DO
{ LET verb = TABLE "ABBREV", "TYPE", "VAR", "FRAME"
  put("%S %S: ", verb!(symbol!symbol_kind - abbreviation_symbol), symbol + symbol_name)
  put_meaning(symbol, -1)
  end_line()
}

// What follows in the command was compiled for the old environment, and so is not run.
LET do_restore(it) BE
{ LET page = VEC page_size - 1
  complete_page(page, it!statement_first, active_frame)
  UNLESS read_environment(page) DO abort_command("PAGE DOES NOT CONTAIN CODE")
  activate(work_frame)
  FOR kind = abbreviation_symbol TO frame_symbol_kind DO for_each_symbol(kind, erase)
  select_all(scratch_frame)
  obey_selection("RESTORE", 0)
  say("%T CONTEXT RESTORED.", page_name(page))
  abandon_command()
}

// ---- SHOW PAGES. An empty level matches any name, but for the library's.

STATIC
{ found_page = VEC page_size - 1
  levels_shown                  // how many of its levels are the same as in the line before; -1 before any line
}

LET show_pages(it) BE
{ LET wanted, any = it!statement_second, new_in_core(page_size)
  copystring((wanted%0 -> wanted, frame_of(it) + frame_page), found_page)
  levels_shown := -1
  show_pages_below(wanted, 1)
  // A lone name that matches nothing may be a library's, without its last dots.
  IF levels_shown < 0 & lone_level(wanted) DO
  { copystring(lone_level(wanted), found_page)
    show_pages_below(any, 1)
  }
  IF levels_shown < 0 & kept_frame = 0 DO say_none()
}

// The only level of a name that is not empty; or 0.
LET lone_level(page) = VALOF
{ LET found = 0
  FOR number = 0 TO page_levels - 1 IF page_level(page, number)%0 DO
  { IF found RESULTIS 0
    found := page_level(page, number)
  }
  RESULTIS found
}

LET show_pages_below(wanted, depth) BE
{ LET name, wanted_name = page_level(found_page, depth), page_level(wanted, depth)
  LET stream = serve_page(list_service, found_page, depth, depth < page_levels - 1)
  IF stream = 0 RETURN
  WHILE read_level(stream, name) IF name%0 > 0 & (wanted_name%0 = 0 | same_name(name, wanted_name)) DO
  { levels_shown := min(levels_shown, depth)
    TEST depth < page_levels - 1 THEN show_pages_below(wanted, depth + 1) ELSE show_found_page()
  }
  monitor(close_service, stream)
}

// The next name in a folder's listing. One that no page could have is read as empty.
LET read_level(stream, name) = VALOF
{ clear_text(stored)
  UNLESS append_line(stored, stream) RESULTIS FALSE
  name%0 := 0
  FOR index = 0 TO stored!text_length - 1 DO
  { LET character = character_at(stored, index)
    UNLESS index < longest_short_name & is_name_character(character) & character = capitalch(character) DO
    { name%0 := 0
      BREAK
    }
    extend_name(name, character)
  }
  RESULTIS TRUE
}

// A name that is kept is whole, so that it can be given to USE.
LET show_found_page() BE
{ TEST kept_frame
  THEN put("%T", page_name(found_page))
  ELSE FOR number = 0 TO page_levels - 1 DO
       { IF number > 0 DO put(".")
         put_padded((number < levels_shown -> "", page_level(found_page, number)),
                    (number < page_levels - 1 -> longest_short_name, 0))
       }
  end_line()
  levels_shown := page_levels
}
