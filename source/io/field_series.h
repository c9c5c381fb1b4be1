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

  /// Writes the fields of a step, and adds them to the index. Writing the latest step again
  /// replaces it. All ranks must call it.
  void write(std::int64_t step, double time, const std::vector<NamedField> &fields);

  /// The entries of the index as text, for a checkpoint.
  std::string save() const;

  /// Restores the entries from the text of save(), and writes an index that lists only those.
  /// `fields` supplies the names of the fields.
  void restore(const std::string &saved, const std::vector<NamedField> &fields);

  virtual Path index_path() const = 0;

protected:
  const PointSet &points() const { return points_; }
  const Path &directory() const { return directory_.path(); }

private:
  /// Writes the files of one step, and returns the name of the one that the index is to list.
  virtual std::string write_files(const std::string &stem,
                                  const std::vector<NamedField> &fields) = 0;
  virtual std::string index(const std::vector<Entry> &entries,
                            const std::vector<NamedField> &fields) const = 0;

  void write_index(const std::vector<NamedField> &fields) const;

  const PointSet &points_;
  OutputDirectory directory_;
  std::vector<Entry> entries_;
};

/// Makes a series of compressed VTU files, one for each rank and step, with the index solution.pvd.
std::unique_ptr<FieldSeries> make_vtu_series(const PointSet &points,
                                             const OutputDirectory &directory);

/// Makes a series of HDF5 files, one for each step and written by all ranks at once, with the index
/// solution.xdmf.
std::unique_ptr<FieldSeries> make_hdf5_series(const PointSet &points,
                                              const OutputDirectory &directory);
} // namespace perideal
