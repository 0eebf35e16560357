% Pooling. The answer is 400
var 0.0..300.0: a;
var 0.0..300.0: b;
var 0.0..100.0: px;
var 0.0..200.0: py;
var 0.0..100.0: cx;
var 0.0..200.0: cy;
var 1.0..3.0: q;
constraint a+b = px+py /\ 3*a+b = q*(px+py) /\ px+cx <= 100 /\ py+cy <= 200 /\ q*px+2*cx <= 2.5*(px+cx) /\ q*py+2*cy <= 1.5*(py+cy);
solve maximize 9*(px+cx)+15*(py+cy)-6*a-16*b-10*(cx+cy);
output [show(_objective)];
