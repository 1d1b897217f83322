// Times Eigen's sparse product. See bench/compare/peer.go for the protocol.
#include <Eigen/Sparse>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <fstream>
#include <iostream>
#include <vector>

template <typename T> std::vector<T> read(std::istream &in, std::int64_t count) {
  std::vector<T> items(count);
  in.read(reinterpret_cast<char *>(items.data()), count * sizeof(T));
  return items;
}

// Eigen's default index is 32 bits wide, and the faster.
std::vector<int> narrow(const std::vector<std::int64_t> &wide) { return {wide.begin(), wide.end()}; }

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  std::ifstream in(argv[1], std::ios::binary);
  const auto size = read<std::int64_t>(in, 3);
  const auto rows = size[0], cols = size[1], nonzeros = size[2];
  const auto starts = narrow(read<std::int64_t>(in, rows + 1));
  const auto columns = narrow(read<std::int64_t>(in, nonzeros));
  const auto values = read<double>(in, nonzeros), input = read<double>(in, cols);
  if (!in) return 1;

  using Matrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;
  const Matrix a = Eigen::Map<const Matrix>(rows, cols, nonzeros, starts.data(), columns.data(), values.data());
  const Eigen::VectorXd x = Eigen::Map<const Eigen::VectorXd>(input.data(), cols);
  Eigen::VectorXd y(rows);
  for (int repeats; std::cin >> repeats;) {
    y.noalias() = a * x;
    const auto began = std::chrono::steady_clock::now();
    for (int k = 0; k < repeats; k++) {
      y.noalias() = a * x;
      asm volatile("" : : "r"(y.data()) : "memory");
    }
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - began;
    std::printf("%.17g %.17g\n", taken.count() / repeats, y.norm());
    std::fflush(stdout);
  }
}
