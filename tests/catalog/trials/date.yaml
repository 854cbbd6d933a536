debian: howardhinnant-date
headers: date/date.h
check: date::year(2000).is_leap()
