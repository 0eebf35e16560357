% Tests on a subgraph, for reified graph constraints. Every variable that they introduce is a
% function of their arguments, so they may be negated.

% By node: whether a walk of `steps` selected edges ends there. It starts at one of `sources`, and
% if `may_wait` it can be shorter. O(steps * edges).
function array [int] of var bool: hcsp_walk_ends(
    array [int] of int: from, array [int] of int: to, array [int] of var bool: es,
    array [int] of var bool: sources, int: steps, bool: may_wait) :: promise_total =
  let {
    set of int: Nodes = index_set(sources);
    array [Nodes] of set of int: entering =
      array1d(Nodes, [{e | e in index_set(es) where to[e] = n} | n in Nodes]);
    array [0..steps, Nodes] of var bool: ends;
    constraint forall(n in Nodes)(ends[0, n] = sources[n]);
    constraint forall(k in 1..steps, n in Nodes)(
      ends[k, n] = ((may_wait /\ ends[k - 1, n]) \/
                    exists(e in entering[n])(es[e] /\ ends[k - 1, from[e]])));
  } in array1d(Nodes, [ends[steps, n] | n in Nodes]);

predicate hcsp_is_node(var int: node, array [int] of var bool: ns) =
  exists(n in index_set(ns))(node = n /\ ns[n]);

predicate hcsp_is_dreachable(array [int] of int: from, array [int] of int: to, var int: root,
                             array [int] of var bool: ns, array [int] of var bool: es) =
  let {
    array [int] of var bool: is_reached = hcsp_walk_ends(
      from, to, es, array1d(index_set(ns), [root = n | n in index_set(ns)]), length(ns) - 1, true);
  } in
    hcsp_is_node(root, ns) /\
    forall(e in index_set(es))(es[e] -> ns[from[e]] /\ ns[to[e]]) /\
    forall(n in index_set(ns))(ns[n] -> is_reached[n]);

predicate hcsp_is_reachable(array [int] of int: from, array [int] of int: to, var int: root,
                            array [int] of var bool: ns, array [int] of var bool: es) =
  hcsp_is_dreachable(from ++ to, to ++ from, root, ns, es ++ es);

% Any selected node serves as the root, so the last one does.
predicate hcsp_is_connected(array [int] of int: from, array [int] of int: to,
                            array [int] of var bool: ns, array [int] of var bool: es) =
  let {
    int: first = min(index_set(ns));
    var int: root = first + max([(n - first) * ns[n] | n in index_set(ns)]);
  } in hcsp_is_reachable(from, to, root, ns, es);

predicate hcsp_is_dtree(array [int] of int: from, array [int] of int: to, var int: root,
                        array [int] of var bool: ns, array [int] of var bool: es) =
  hcsp_is_dreachable(from, to, root, ns, es) /\ sum(es) = sum(ns) - 1;

predicate hcsp_is_tree(array [int] of int: from, array [int] of int: to, var int: root,
                       array [int] of var bool: ns, array [int] of var bool: es) =
  hcsp_is_reachable(from, to, root, ns, es) /\ sum(es) = sum(ns) - 1;

% Of a tree that contains `s`: it does not branch, and its ends are `s` and `t`.
predicate hcsp_is_line(array [int] of int: from, array [int] of int: to, var int: s, var int: t,
                       array [int] of var bool: ns, array [int] of var bool: es) =
  hcsp_is_node(t, ns) /\
  forall(n in index_set(ns))(
    sum([es[e] | e in index_set(es) where n in {from[e], to[e]}] ++ [s = n, t = n]) <= 2);
