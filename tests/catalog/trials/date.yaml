debian: howardhinnant-date
features: [tz]
headers: date/date.h
check: date::year(2000).is_leap()
