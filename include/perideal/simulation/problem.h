#pragma once

// Programs may include Problem by either path.
#include <perideal/physics/problem.h>
