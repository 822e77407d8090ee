/* What `ddsweep spin` and libddsweep-spin.so tell each other. */
#pragma once

#define SPIN_LIBRARY "libddsweep-spin.so"

/* How long to poll after each message: a whole number with ns, us, ms or s. */
#define SPIN_FOR_VARIABLE "DDSWEEP_SPIN_FOR"
#define SPIN_FOR_DEFAULT "2ms"

/* INODE:PATH of a pipe that takes a byte for each event. The inode guards against a process id that is used again. */
#define SPIN_REPORT_VARIABLE "DDSWEEP_SPIN_REPORT"

enum spin_event {
    SPIN_FOUND_CYCLONE = 'c',
    SPIN_POLLED = 'p',
    SPIN_REFUSED = 'r', /* the library has said why */
};

#define SPIN_SAW_NO_SAMPLE "polling never took effect: Cyclone DDS received no sample over UDP or shared memory"
