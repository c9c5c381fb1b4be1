#pragma once

#include <perideal/io/output_parameters.h>

#include <array>

namespace perideal
{
/// A format of deal.II in which a field file is one text.
struct TextFormat
{
  OutputParameters::Format format;
  /// Its name in a deck, and for DataOutBase::parse_output_format().
  const char *name;
  const char *suffix;
  /// Whether it draws one value over a plane, and so serves only 2D.
  bool is_picture = false;

  std::string index_name() const { return "solution." + std::string(suffix) + ".series"; }
};

inline constexpr std::array<TextFormat, 9> text_formats{
    {{OutputParameters::Format::vtk, "vtk", "vtk"},
     {OutputParameters::Format::gnuplot, "gnuplot", "gnuplot"},
     {OutputParameters::Format::ucd, "ucd", "inp"},
     {OutputParameters::Format::gmv, "gmv", "gmv"},
     {OutputParameters::Format::tecplot, "tecplot", "dat"},
     {OutputParameters::Format::dx, "dx", "dx"},
     {OutputParameters::Format::deal_ii_intermediate, "deal.II intermediate", "d2"},
     {OutputParameters::Format::eps, "eps", "eps", true},
     {OutputParameters::Format::povray, "povray", "pov", true}}};
} // namespace perideal
