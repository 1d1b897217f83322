\ A bakery's plan for one day, in batches. The best profit is 1270.
Maximize
 profit: 20 bread + 32 cake + 15 rolls
Subject To
 flour: 5 bread + 3 cake + 2 rolls <= 200
 oven: bread + 2 cake + rolls <= 74
 orders: bread + rolls >= 15
Bounds
 cake <= 20
End
