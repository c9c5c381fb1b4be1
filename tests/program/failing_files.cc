// A library for LD_PRELOAD that mocks a network file system. For the files whose paths end in
// MOCK_FILE, close() and fsync() report a write that has failed on the server. If MOCK_NO_LOCKS is
// set, flock() is not supported.

#include <dlfcn.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <string>

namespace
{
bool is_failing(int descriptor)
{
  const char *const ending = std::getenv("MOCK_FILE");
  std::error_code ignored;
  const std::string path =
      std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor), ignored);
  return ending != nullptr && (path + "\n").find(ending + std::string("\n")) != std::string::npos;
}

int call_and_fail(const char *name, int descriptor)
{
  const bool fails = is_failing(descriptor);
  const int result = reinterpret_cast<int (*)(int)>(dlsym(RTLD_NEXT, name))(descriptor);
  if (!fails)
    return result;
  errno = EDQUOT;
  return -1;
}
} // namespace

extern "C" int close(int descriptor)
{
  return call_and_fail("close", descriptor);
}

extern "C" int fsync(int descriptor)
{
  return call_and_fail("fsync", descriptor);
}

extern "C" int flock(int descriptor, int operation)
{
  if (std::getenv("MOCK_NO_LOCKS") == nullptr)
    return reinterpret_cast<int (*)(int, int)>(dlsym(RTLD_NEXT, "flock"))(descriptor, operation);
  errno = ENOSYS;
  return -1;
}
