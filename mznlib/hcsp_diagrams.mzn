% Decision diagrams. Node 1 is the root, node 0 the end, and level k reads the k-th item of `x`.

include "fzn_table_int.mzn";

% Posts a table for each level, and returns the cost of the path. For the root context only.
function var int: hcsp_follow_diagram(
    array [int] of var int: x, array [int] of int: level, array [int] of int: from,
    array [int] of set of int: label, array [int] of int: cost, array [int] of int: to) =
  let {
    array [int] of var int: word = array1d(x);
    array [0..length(x)] of var 0..length(level): nodes;
    array [1..length(x)] of var min([0] ++ cost)..max([0] ++ cost): costs;
    constraint nodes[0] = 1 /\ nodes[length(x)] = 0;
    constraint forall(i in index_set(word))(
      hcsp_table([nodes[i - 1], word[i], nodes[i], costs[i]],
                 [[from[e], value, to[e], cost[e]][k]
                  | e in index_set(from) where level[from[e]] = i,
                    value in label[e] intersect dom(word[i]), k in 1..4]));
  } in sum(costs);

% By edge: whether some path that spells a prefix of `x` takes it.
function array [int] of var bool: hcsp_edges_taken(
    array [int] of var int: x, array [int] of int: level, array [int] of int: from,
    array [int] of set of int: label, array [int] of int: to) :: promise_total =
  let {
    array [int] of var int: word = array1d(x);
    array [index_set(from)] of var bool: is_taken;
    array [int] of var bool: is_reached =
      [n = 1 \/ exists(e in index_set(to) where to[e] = n)(is_taken[e]) | n in index_set(level)];
    constraint forall(e in index_set(from))(
      is_taken[e] = (is_reached[from[e]] /\ word[level[from[e]]] in label[e]));
  } in is_taken;
