#include "io/files.h"

#include <perideal/base/errors.h>

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

namespace perideal
{
OutputFile::OutputFile(Path path, Mode mode)
    : path_(std::move(path)),
      descriptor_(open(path_.c_str(),
                       O_WRONLY | O_CLOEXEC | (mode == Mode::replace ? O_CREAT | O_TRUNC : 0),
                       0666))
{
  if (descriptor_ < 0)
    fail();
  size_ = lseek(descriptor_, 0, SEEK_END);
}

OutputFile::~OutputFile()
{
  close(descriptor_);
}

void OutputFile::fail() const
{
  throw RunError("cannot write " + path_.string() + ": " + std::generic_category().message(errno) +
                 ".");
}

void OutputFile::write_at(std::int64_t offset, const void *bytes, std::size_t count)
{
  const auto *rest = static_cast<const char *>(bytes);
  while (count > 0) {
    const ssize_t written = pwrite(descriptor_, rest, count, offset);
    if (written < 0 && errno == EINTR)
      continue;
    if (written < 0)
      fail();
    rest += written;
    offset += written;
    count -= written;
  }
  size_ = std::max(size_, offset);
}

void OutputFile::truncate(std::int64_t size)
{
  if (ftruncate(descriptor_, size) != 0)
    fail();
  size_ = size;
}

void OutputFile::synchronize()
{
  if (fsync(descriptor_) != 0 && errno != EINVAL) // some file systems have no such thing
    fail();
}

Path draft_of(const Path &path)
{
  return path.string() + ".tmp";
}

void publish_draft(const Path &path)
{
  std::error_code error;
  std::filesystem::rename(draft_of(path), path, error);
  if (error)
    throw RunError("cannot write " + path.string() + ": " + error.message() + ".");
}

void replace_file(const Path &path, std::string_view content)
{
  OutputFile(draft_of(path), OutputFile::Mode::replace).append(content);
  publish_draft(path);
}
} // namespace perideal
