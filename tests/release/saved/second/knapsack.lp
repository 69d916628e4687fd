Maximize
 profit: 6 a + 5 b + 4 c + 3 d
Subject To
 capacity: 5 a + 4 b + 3 c + 2 d <= 9
 either: b + c <= 1
Binary
 a b c d
End
