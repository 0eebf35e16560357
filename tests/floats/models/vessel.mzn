% A pressure vessel. The answer is 6059.714335
var 1..99: a;
var 1..99: b;
var 10.0..200.0: r;
var 10.0..200.0: l;
var float: ts = 0.0625*a;
var float: th = 0.0625*b;
constraint ts >= 0.0193*r /\ th >= 0.00954*r /\ 3.14159265358979*r*r*l + 4.18879020478639*r*r*r >= 1296000;
solve minimize 0.6224*ts*r*l + 1.7781*th*r*r + 3.1661*ts*ts*l + 19.84*ts*ts*r;
output [show(_objective)];
