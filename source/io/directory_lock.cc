#include "io/directory_lock.h"

#include "io/output_directory.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

namespace perideal
{
namespace
{
bool is_file_at(int descriptor, const Path &path)
{
  struct stat opened = {};
  struct stat named = {};
  return fstat(descriptor, &opened) == 0 && stat(path.c_str(), &named) == 0 &&
         opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}
} // namespace

DirectoryLock::DirectoryLock(const Path &directory)
    : file_(std::filesystem::absolute(OutputDirectory(directory).lock()))
{
  OutputDirectory(directory).create();
  while (!acquire(directory))
    close(descriptor_);
}

bool DirectoryLock::acquire(const Path &directory)
{
  descriptor_ = open(file_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  // Another user's run may have left the file. A local file system locks it even for a reader.
  if (descriptor_ < 0 && errno == EACCES)
    descriptor_ = open(file_.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor_ < 0)
    throw OutputDirectory(directory).unwritable({errno, std::generic_category()});

  is_effective_ = flock(descriptor_, LOCK_EX | LOCK_NB) == 0;
  if (!is_effective_ && errno == EWOULDBLOCK) {
    close(descriptor_);
    throw InputError("", "another run is using the directory " + directory.string() +
                             ". Wait for its end, or give this run its own with --output.");
  }
  return !is_effective_ || is_file_at(descriptor_, file_);
}

DirectoryLock::~DirectoryLock()
{
  // The file goes while it is still locked, so that a run that has just opened it will try again.
  if (is_file_at(descriptor_, file_))
    unlink(file_.c_str());
  close(descriptor_);
}
} // namespace perideal
