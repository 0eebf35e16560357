from fzn_hcsp.learning.lesson import Lesson as Lesson
