// The limits that a container or a batch system has set on this process, through either version of
// Linux's control groups. Each is infinite if there is none.
#pragma once

double control_group_cores(void);
// In bytes.
double control_group_memory(void);
