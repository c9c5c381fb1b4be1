#include "simulation/program.h"

int main(int argc, char **argv)
{
  const perideal::MpiSession mpi(argc, argv);
  return perideal::run_program(argc, argv, mpi.communicator());
}
