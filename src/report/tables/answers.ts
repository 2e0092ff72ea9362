import { differenceOf, enoughFor, type Question } from '../../analysis/answers/questions.js';
import { columnsOf, type Row, type Table } from './table.js';

function* rowsOf(asked: Question): Iterable<Row> {
  const { question, points, figures, enough } = asked;
  for (const point of points) {
    const { drive, test, at, line } = point;
    const place = { 'Display Name': drive.name, Question: question, 'Test Description': test.description };
    for (const figure of figures) {
      const values = { Value: test.figures[figure], Difference: differenceOf(asked, point, figure) };
      yield { cells: { ...place, At: at, Line: line, Metric: figure, ...values } };
    }
  }
  for (const drive of new Set(enough ? points.map((point) => point.drive) : []))
    yield {
      cells: {
        'Display Name': drive.name,
        Question: question,
        Metric: enough,
        Value: enoughFor(asked, drive),
      },
    };
}

export function answersTable(questions: readonly Question[]): Table {
  const columns = columnsOf({
    ...{ 'Display Name': 'text', Question: 'text', 'Test Description': 'text', At: 'plain', Line: 'text' },
    ...{ Metric: 'text', Value: 'figure', Difference: 'change' },
  });
  return {
    name: 'Answers',
    columns,
    *rows() {
      for (const question of questions) yield* rowsOf(question);
    },
  };
}
