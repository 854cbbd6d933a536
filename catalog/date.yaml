description: Calendars and time zones on top of std::chrono
git: https://github.com/HowardHinnant/date
aliases: [howardhinnant-date]
features:
  tz:
    description: The library date-tz, which reads the machine's time zones
    cmake: {options: {BUILD_TZ_LIB: ON, USE_SYSTEM_TZ_DB: ON}}
systemPackages: {apt: [libhowardhinnant-date-dev]}
tried: {cmake: [3.0.1, 3.0.3], bazel: [3.0.3]}
