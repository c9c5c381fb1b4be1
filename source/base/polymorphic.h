#pragma once

namespace perideal
{
/// The base of every abstract class. Their objects are used by reference, and are never copied.
class Polymorphic
{
public:
  Polymorphic() = default;
  Polymorphic(const Polymorphic &) = delete;
  Polymorphic &operator=(const Polymorphic &) = delete;
  virtual ~Polymorphic() = default;
};
} // namespace perideal
