// The statements that work on lists of cells: MOVE, REPT, CVN and FIND.

MANIFEST
{ nothing_added = 0             // MOVE's auxiliary
  added
  subtracted

  most_digits = 11

  // A relation is the set of orders for which it holds. FIND's other tests follow.
  order_less = 1
  order_equal = 2
  order_greater = 4
  in_range = 8
  is_minus
  is_plus
  is_greatest
  is_least
}

STATIC
{ arithmetic                    // what MOVE does to each value
  addend
  source_list = VEC selection_size   // one list of a master-block
  target_list = VEC selection_size
}

LET move() BE
{ arithmetic := parameter()
  fetch_source()
  UNLESS arithmetic = nothing_added DO addend := !fetch_cell(auxiliary_role)
  fetch_target()
  TEST source!kind = master_kind
  THEN FOR index = 1 TO source!count DO
       { IF index > target!count DO refuse(target_full)
         move_list(list_of(source, index, source_list), index)
       }
  ELSE { result := min(source!count, target!count)
         move_cells(source, target, target_full)
       }
}

// Selects the whole of one list of a master-block.
LET list_of(master, index, list) = VALOF
{ list!role, list!heeds_omission := master!role, FALSE
  select_whole(list, component(master, index), list_kind, component_unobtainable)
  RESULTIS list
}

LET move_list(list, index) BE
{ move_cells(list, list_of(target, index, target_list), target_component_full)
  result := index
}

LET move_cells(from, to, if_full) BE FOR index = 1 TO from!count DO
{ LET value = !component(from, index)
  IF index > to!count DO refuse(if_full)
  !component(to, index) := arithmetic = added -> value + addend, arithmetic = subtracted -> value - addend, value
}

LET repeat_value() BE
{ arithmetic := nothing_added
  fetch_source()
  fetch_target()
  FOR index = 1 TO target!count DO
    TEST target!kind = master_kind
    THEN move_list(source, index)
    ELSE !component(target, index), result := !component(source, 1), index
}

LET convert_to_cells() BE
{ LET tab = parameter()
  fetch_source()
  fetch_target()
  FOR index = 1 TO words_in(source) DO IF find_span(source, index) DO
  { source_tab, source_place, source_left, direction := tab, span_start, span_length, 1
    IF result = target!count DO refuse(target_full)
    !component(target, result + 1) := value_of_span()
    result, source_left := result + 1, 0
  }
}

// Eleven digits can be too much for a word, and are then refused as twelve are.
LET value_of_span() = VALOF
{ LET value = 0
  IF span_length > most_digits DO refuse(not_a_number)
  FOR place = 1 TO span_length DO
  { LET digit = character_at(source_place)
    IF digit > 9 | value > (maxint - digit) / 10 DO refuse(not_a_number)
    value, source_place := 10 * value + digit, source_place + 1
  }
  RESULTIS value
}

// ---- FIND

LET order(left, right) = left < right -> order_less, left = right -> order_equal, order_greater

LET find() BE
{ LET condition = parameter()
  LET value, upper = 0, 0
  fetch_options()
  fetch_result_list()
  IF condition <= in_range DO value := !fetch_cell(source_role)
  IF condition = in_range DO upper := !fetch_cell(source_role)
  fetch(target, comparand_role, FALSE)
  examined := value & #77
  IF condition >= is_greatest DO
  { find_extreme(condition = is_greatest -> order_greater, order_less)
    RETURN
  }
  outcome := negative_exit
  FOR index = 1 TO target!count DO
    IF passes(examined_cell(index), condition, value, upper) & last_hit(number_of(target, index)) RETURN
}

LET examined_cell(index) = VALOF
{ LET cell = component(target, index)
  examined := examined NEQV (!cell & #77)
  RESULTIS cell
}

// Minus zero equals zero, and yet is minus.
LET passes(cell, condition, value, upper) =
  condition = in_range -> value <= !cell <= upper,
  condition = is_minus -> (sign_field OF cell) = 1,
  condition = is_plus -> (sign_field OF cell) = 0,
  (order(!cell, value) & condition) ~= 0

// Of equal values, the first is found.
LET find_extreme(wanted) BE
{ LET best = 1
  FOR index = 2 TO target!count DO
    IF order(!examined_cell(index), !examined_cell(best)) = wanted DO best := index
  result := number_of(target, best)
}

// Records a hit of FIND or LOC, and says whether the search is over.
LET last_hit(number) = VALOF
{ outcome := normal_exit
  TEST has_option(all_hits) THEN add_result(number) ELSE result := number
  RESULTIS ~has_option(all_hits)
}
