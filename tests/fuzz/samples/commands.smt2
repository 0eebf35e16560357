; Each kind of command, café.
(set-logic QF_CSP) (set-option :print-success true) (set-info :source |two
lines|)
(declare-const x Int) (declare-fun |y z| () Int) (declare-const p Bool)
(assert (! (and (<= 1 x 4) (< 0 |y z| 3) (alldiff x |y z| 2)) :named q))
(push 2)
(assert (not q))
(check-sat)
(pop 1)
(check-sat-assuming ((not p)))
(get-model) (get-value (x (- x 9))) (get-info :name) (get-proof)
(echo "a ""é""")
(reset-assertions)
(exit)
