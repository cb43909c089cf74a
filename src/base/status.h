// Who is at fault. The values are the command's exit statuses.
#pragma once

typedef enum Status {
    STATUS_OK = 0,
    STATUS_USAGE = 64,
    STATUS_REFUSED = 65, // the program has a syntax error or a static error
    STATUS_UNREADABLE = 66,
    STATUS_FAULT = 70, // a run-time fault or an exceeded limit
    STATUS_DEFINITION = 78,
    STATUS_UNCAUGHT = 255,
} Status;
