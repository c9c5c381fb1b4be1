#pragma once

#include "simulation/summary.h"

// These functions give a host the values of the result files, under the names that the files use.
namespace perideal
{
/// The cells of a row of history.csv.
std::map<std::string, double> named_values(const Row &row);

/// The columns of points.csv, for the points of this rank.
std::map<std::string, std::vector<double>> named_values(const PointSet &points,
                                                        const std::vector<NamedField> &fields);

/// The numbers of summary.json, by paths such as "seconds/total".
std::map<std::string, double> named_values(const Summary &summary);
} // namespace perideal
