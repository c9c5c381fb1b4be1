#pragma once

#include <perideal/grid/parameters.h>
#include <perideal/loading/parameters.h>
#include <perideal/model/parameters.h>
#include <perideal/solvers/parameters.h>

#include <vector>

namespace perideal
{
/// An experiment, as plain data. The members are the sections of a deck.
struct Problem
{
  Grid grid;
  Geometry geometry;
  Model model;
  std::vector<Material> materials;
  std::vector<Interface> interfaces;
  std::vector<Crack> cracks;
  FractureParameters fracture;
  ContactParameters contact;
  InitialConditions initial_conditions;
  std::vector<Constraint> constraints;
  std::vector<Load> loads;
  std::vector<Heating> heating;
  std::vector<Impactor> impactors;
  SolverParameters solver;
};
} // namespace perideal
