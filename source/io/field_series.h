#pragma once

#include "grid/named_field.h"
#include "io/output_directory.h"

namespace perideal
{
/// The field files of a run, and the index that ParaView opens. The index is replaced in one step,
/// after the files that it names are whole, so it is valid at every moment.
class FieldSeries
{
public:
  struct Entry
  {
    double time;
    std::string file;
  };

  FieldSeries(const PointSet &points, OutputDirectory directory)
      : points_(points), directory_(std::move(directory))
  {
  }
  FieldSeries(const FieldSeries &) = delete;
  FieldSeries &operator=(const FieldSeries &) = delete;
  virtual ~FieldSeries() = default;

  /// All ranks must call it. The last step may be written again.
  void write(std::int64_t step, double time, const std::vector<NamedField> &fields);

  /// The entries as text, for a checkpoint.
  std::string save() const;

  /// Takes the entries back, and writes the index of just those. `fields` gives the names.
  void restore(const std::string &saved, const std::vector<NamedField> &fields);

  virtual Path index_path() const = 0;

protected:
  const PointSet &points() const { return points_; }
  const Path &directory() const { return directory_.path(); }

private:
  /// Returns the name of the file that the index is to list.
  virtual std::string write_files(const std::string &stem,
                                  const std::vector<NamedField> &fields) = 0;
  virtual std::string index(const std::vector<Entry> &entries,
                            const std::vector<NamedField> &fields) const = 0;

  void write_index(const std::vector<NamedField> &fields) const;

  const PointSet &points_;
  OutputDirectory directory_;
  std::vector<Entry> entries_;
};

/// Compressed VTU files, one for each rank, and solution.pvd.
std::unique_ptr<FieldSeries> make_vtu_series(const PointSet &points,
                                             const OutputDirectory &directory);

/// An HDF5 file for each step, written by all ranks at once, and solution.xdmf.
std::unique_ptr<FieldSeries> make_hdf5_series(const PointSet &points,
                                              const OutputDirectory &directory);
} // namespace perideal
