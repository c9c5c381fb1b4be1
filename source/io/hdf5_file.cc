#include "io/hdf5_file.h"

#include <perideal/base/errors.h>

#include <hdf5.h>

#include <array>
#include <utility>

namespace perideal
{
namespace
{
/// Throws if a call of HDF5 has failed.
template <typename Result>
Result checked(Result result, const std::string &cause)
{
  if (result < 0)
    throw RunError(cause);
  return result;
}

/// Owns an object of HDF5, and closes it in the end.
class Handle
{
public:
  Handle(hid_t id, const std::string &cause) : id_(checked(id, cause)) {}
  Handle(const Handle &) = delete;
  Handle &operator=(const Handle &) = delete;
  ~Handle()
  {
    if (id_ >= 0)
      H5Idec_ref(id_);
  }

  /// Closes the object now, and throws if that fails.
  void close(const std::string &cause) { checked(H5Idec_ref(std::exchange(id_, -1)), cause); }

  operator hid_t() const { return id_; }

private:
  hid_t id_;
};

/// Keeps HDF5 from printing its stack of errors; we report them ourselves.
class Quiet
{
public:
  Quiet()
  {
    // After a damaged file, HDF5 may fail to clean up at the exit, and say so at length.
    H5dont_atexit();
    H5Eget_auto2(H5E_DEFAULT, &printer_, &data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  Quiet(const Quiet &) = delete;
  Quiet &operator=(const Quiet &) = delete;
  ~Quiet() { H5Eset_auto2(H5E_DEFAULT, printer_, data_); }

private:
  H5E_auto2_t printer_ = nullptr;
  void *data_ = nullptr;
};

hid_t native(Dataset::Type type)
{
  const std::array<hid_t, 5> types{H5T_NATIVE_UINT8, H5T_NATIVE_INT32, H5T_NATIVE_INT64,
                                   H5T_NATIVE_FLOAT, H5T_NATIVE_DOUBLE};
  return types[static_cast<std::size_t>(type)];
}

std::array<hsize_t, 2> extent_of(const Dataset &dataset)
{
  return {static_cast<hsize_t>(dataset.rows), static_cast<hsize_t>(dataset.columns)};
}

/// Makes a file with room for the datasets, and returns where each starts.
std::vector<std::int64_t> lay_out(const Path &path, const Datasets &datasets)
{
  const Quiet quiet;
  const std::string cause =
      "cannot write " + path.string() + ": HDF5 could not lay it out. Is the disk full?";
  // A file that HDF5 fails to close stays open in it, and crashes the exit. So fail before that,
  // here, if there is no room for the headers or the file may not grow to its size.
  std::size_t size = 0;
  for (const auto &named : datasets)
    size += named.second.rows * named.second.row_bytes();
  const std::string headers(4096 + 1024 * datasets.size(), '\0');
  OutputFile trial(path, OutputFile::Mode::replace);
  trial.write_at(static_cast<std::int64_t>(size), headers.data(), headers.size());
  trial.close();

  const Handle access(H5Pcreate(H5P_FILE_ACCESS), cause);
  // The headers of the format of HDF5 1.8 have checksums.
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
  H5Pset_file_locking(access, false, true);
  const Handle creation(H5Pcreate(H5P_DATASET_CREATE), cause);
  H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
  H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
  H5Pset_obj_track_times(creation, false);
  Handle file(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access), cause);
  std::vector<std::int64_t> offsets;
  for (const auto &[name, dataset] : datasets) {
    const Handle space(H5Screate_simple(2, extent_of(dataset).data(), nullptr), cause);
    const Handle set(H5Dcreate2(file, name.c_str(), native(dataset.type), space, H5P_DEFAULT,
                                creation, H5P_DEFAULT),
                     cause);
    offsets.push_back(dataset.rows > 0 ? static_cast<std::int64_t>(H5Dget_offset(set)) : 0);
  }
  checked(H5Fflush(file, H5F_SCOPE_LOCAL), cause);
  file.close(cause);
  return offsets;
}
} // namespace

std::size_t Dataset::row_bytes() const
{
  constexpr std::array<std::size_t, 5> sizes{1, 4, 8, 4, 8};
  return columns * sizes[static_cast<std::size_t>(type)];
}

Hdf5Writer::Hdf5Writer(const Communicator &communicator, Path path, Datasets datasets)
    : communicator_(communicator), path_(std::move(path)), datasets_(std::move(datasets))
{
  std::vector<std::int64_t> offsets(datasets_.size());
  communicator_.on_root([&] { offsets = lay_out(draft_of(path_), datasets_); });
  offsets = communicator_.sum(std::move(offsets));
  for (const auto &named : datasets_)
    offsets_.emplace(named.first, offsets[offsets_.size()]);
  communicator_.together([&] { file_.emplace(draft_of(path_), OutputFile::Mode::keep); });
}

Hdf5Writer::~Hdf5Writer()
{
  std::error_code ignored;
  if (communicator_.is_root())
    std::filesystem::remove(draft_of(path_), ignored);
}

void Hdf5Writer::write(const std::string &name, std::int64_t first_row, std::size_t rows,
                       const void *data)
{
  const std::size_t row_bytes = datasets_.at(name).row_bytes();
  file_->write_at(offsets_.at(name) + first_row * static_cast<std::int64_t>(row_bytes), data,
                  rows * row_bytes);
}

void Hdf5Writer::publish()
{
  communicator_.together([&] {
    file_->synchronize();
    file_->close();
  });
  communicator_.on_root([&] { publish_draft(path_); });
}

Hdf5Reader::Hdf5Reader(const Path &path)
{
  const Quiet quiet;
  const std::string cause = "it is cut short, or no HDF5 file";
  const Handle access(H5Pcreate(H5P_FILE_ACCESS), cause);
  H5Pset_file_locking(access, false, true);
  file_ = checked(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access), cause);
}

Hdf5Reader::~Hdf5Reader()
{
  H5Fclose(file_);
}

bool Hdf5Reader::has(const std::string &name) const
{
  return H5Lexists(file_, name.c_str(), H5P_DEFAULT) > 0;
}

std::vector<std::string> Hdf5Reader::names() const
{
  const Quiet quiet;
  std::vector<std::string> all;
  const auto add = [](hid_t, const char *name, const H5L_info_t *, void *list) {
    static_cast<std::vector<std::string> *>(list)->emplace_back(name);
    return herr_t{0};
  };
  checked(H5Literate(file_, H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &all),
          "its datasets cannot be listed");
  return all;
}

Dataset Hdf5Reader::shape_of(const std::string &name) const
{
  constexpr hsize_t most_columns = 1000;
  const Quiet quiet;
  const std::string cause = "its dataset '" + name + "' is missing or malformed";
  const Handle set(H5Dopen2(file_, name.c_str(), H5P_DEFAULT), cause);
  const Handle space(H5Dget_space(set), cause);
  std::array<hsize_t, 2> extent{};
  if (H5Sget_simple_extent_ndims(space) != 2 ||
      H5Sget_simple_extent_dims(space, extent.data(), nullptr) < 0 || extent[1] < 1 ||
      extent[1] > most_columns)
    throw RunError(cause);
  const bool is_real = H5Tget_class(Handle(H5Dget_type(set), cause)) == H5T_FLOAT;
  const Dataset::Type type = is_real ? Dataset::Type::float64 : Dataset::Type::int32;
  const auto columns = static_cast<int>(extent[1]);
  return {type, rows(name, type, columns), columns};
}

std::int64_t Hdf5Reader::rows(const std::string &name, Dataset::Type type, int columns) const
{
  const Quiet quiet;
  const std::string cause = "its dataset '" + name + "' is missing or malformed";
  const Handle set(H5Dopen2(file_, name.c_str(), H5P_DEFAULT), cause);
  const Handle space(H5Dget_space(set), cause);
  std::array<hsize_t, 2> extent{};
  hsize_t file_size = 0;
  if (H5Sget_simple_extent_ndims(space) != 2 ||
      H5Sget_simple_extent_dims(space, extent.data(), nullptr) < 0 ||
      H5Fget_filesize(file_, &file_size) < 0 || extent[1] != static_cast<hsize_t>(columns) ||
      extent[0] > file_size / Dataset{type, 0, columns}.row_bytes())
    throw RunError(cause);
  return static_cast<std::int64_t>(extent[0]);
}

void Hdf5Reader::read(const std::string &name, const Dataset &part, std::int64_t first_row,
                      void *data) const
{
  if (part.rows == 0)
    return;
  const Quiet quiet;
  const std::string cause = "its dataset '" + name + "' cannot be read";
  const Handle set(H5Dopen2(file_, name.c_str(), H5P_DEFAULT), cause);
  const Handle in_file(H5Dget_space(set), cause);
  const Handle in_memory(H5Screate_simple(2, extent_of(part).data(), nullptr), cause);
  const std::array<hsize_t, 2> start{static_cast<hsize_t>(first_row), 0};
  checked(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start.data(), nullptr,
                              extent_of(part).data(), nullptr),
          cause);
  checked(H5Dread(set, native(part.type), in_memory, in_file, H5P_DEFAULT, data), cause);
}
} // namespace perideal
