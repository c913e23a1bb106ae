// A merge sort of linked lists, which any language processor may use.

// Sorts a list and returns its new head. node!next is the following node, or 0. compare(left, right) is negative,
// zero or positive as `left` belongs before, with or after `right`. Equal nodes keep their order.
LET sort_list(list, next, compare) = VALOF
{ LET middle, ahead, second_half = list, ?, ?
  IF list = 0 | list!next = 0 RESULTIS list
  ahead := list!next
  UNTIL ahead = 0 | ahead!next = 0 DO middle, ahead := middle!next, ahead!next!next
  second_half := middle!next
  middle!next := 0
  RESULTIS merge_lists(sort_list(list, next, compare), sort_list(second_half, next, compare), next, compare)
}

LET merge_lists(left, right, next, compare) = VALOF
{ LET merged = 0
  LET tail = @merged
  UNTIL left = 0 | right = 0 DO
  { TEST compare(left, right) <= 0
    THEN !tail, left := left, left!next
    ELSE !tail, right := right, right!next
    tail := !tail + next
  }
  !tail := left = 0 -> right, left
  RESULTIS merged
}
