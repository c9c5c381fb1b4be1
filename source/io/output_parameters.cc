#include "io/output_parameters.h"

namespace perideal
{
void declare_output_entries(const Section &deck)
{
  const Section output = deck.subsection("Output");
  output.declare("Directory", "",
                 "From the working directory. If empty: output/ and the deck's name.");
  output.declare("Format", "vtu",
                 "Of the fields: solution.pvd with VTU files, or solution.xdmf with HDF5 files.",
                 {"vtu", "hdf5", "none"});
  output.declare("Interval", "0",
                 "Steps between field files. The first and the last step are always written.");
  output.declare("History interval", "10",
                 "Time steps between the rows of history.csv. Every load step has one.");
  output.declare("Probes", "",
                 "x, y; x, y; ... Each reports the displacement of its nearest point of the body.");
  output.declare("Point table", "false", "Writes the last state of every point to points.csv.",
                 {"true", "false"});
  output.declare("Checkpoint interval", "0",
                 "Time steps, iterations of adr or solves of cg between checkpoints for --resume. "
                 "0 writes none.");
}

OutputParameters read_output(const Section &deck, const Path &deck_file)
{
  using Format = OutputParameters::Format;
  const Section section = deck.subsection("Output");
  OutputParameters output;
  output.directory =
      section.has("Directory") ? Path(section.text("Directory")) : "output" / deck_file.stem();
  const std::string format = section.text("Format");
  if (format != "vtu")
    output.format = format == "hdf5" ? Format::hdf5 : Format::none;
  output.interval = section.count("Interval", 0);
  output.history_interval = section.count("History interval", 1);
  output.probes = section.positions("Probes");
  output.point_table = section.flag("Point table");
  output.checkpoint_interval = section.count("Checkpoint interval", 0);
  return output;
}
} // namespace perideal
