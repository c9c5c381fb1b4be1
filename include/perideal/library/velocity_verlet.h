#pragma once

// VelocityVerlet, with the Solid that it steps.
#include <perideal/library/solid.h>
#include <perideal/solvers/velocity_verlet.h>
