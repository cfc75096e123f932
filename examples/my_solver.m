% A solver in Octave, for `interp sweep --export problems.csv` and then `--answers octave.csv`.
% Each row of the problems has a problem's number, a node and its value. The first row is a header.
problems = dlmread("problems.csv", ",", 1, 0);
numbers = problems(:, 1);

file = fopen("octave.csv", "w");
for number = unique(numbers)'
  x = problems(numbers == number, 2);
  f = problems(numbers == number, 3);

  % T_k(x) = cos(k acos x). The angle is complex for a node outside [-1, 1].
  degrees = 0:numel(x) - 1;
  P = cos(acos(complex(x)) * degrees);
  c = real(P \ f);

  % Each row of the answers has the problem's number and one coefficient, from degree 0 up.
  answers = [repmat(number, size(x)), c];
  fprintf(file, "%d,%.17g\n", answers');
end
fclose(file);
