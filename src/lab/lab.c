#include "lab/lab.h"

NumberText millimetres_text(double metres) {
  return number_text(round(metres / MILLIMETRE * 10) / 10);
}

NumberText share_text(double share) {
  return number_text(round(share * 1e3) / 1e3);
}
