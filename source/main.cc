#include <perideal/simulation/program.h>

int main(int argc, char **argv)
{
  return perideal::run_program(argc, argv);
}
