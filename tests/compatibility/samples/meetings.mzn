% Three meetings that do not fit into the week.
include "all_different.mzn";

enum Day = {Mon, Tue, Wed, Thu};
enum Meeting = {Design, Review, Launch};
array [Meeting] of var Day: day;

constraint :: "one a day" all_different(day);
constraint :: "in order" forall (m in Meeting where m < Launch) (day[m] < day[enum_next(Meeting, m)]);
constraint :: "designer is away" day[Design] != Mon;
constraint :: "hall is booked" day[Launch] != Thu;
