import type { Analysis } from '../../analysis/analysis.js';
import { questionsOf } from '../../analysis/answers/questions.js';
import type { Chart, Document, Section } from '../document.js';
import { answersTable } from '../tables/answers.js';
import { claimsTable } from '../tables/claims.js';
import { limitLines, limitsTable } from '../tables/limits.js';
import { modelsTable } from '../tables/models.js';
import { testsTable } from '../tables/one-drive.js';
import { outlierTable, rawData } from '../tables/raw-data.js';
import { finalScores, scoreDetails } from '../tables/scores.js';
import { OUTCOME_TONES, summaryTable, warningsTable } from '../tables/summary.js';
import { answerSection } from './answers.js';
import { chartedDrives, contestants } from './charted.js';
import { keyCharts, scoreCharts, testCharts } from './charts.js';
import { contextLine, setupSection, simulatedNotice } from './context.js';
import { dataSheetSection } from './data-sheet.js';
import { doubtSections, oddityLines, outcomeLines } from './doubts.js';
import { rankingSections } from './ranking.js';

/** A chart gets pasted into a slide, where nothing else would say that it is simulated. */
function labelled(charts: readonly Chart[], { simulated }: Analysis): Chart[] {
  return charts
    .filter(({ series }) => series.some(({ values }) => values.some((value) => value !== undefined)))
    .map((chart) => (simulated ? { ...chart, title: `${chart.title} (simulated)` } : chart));
}

/** Adds what every kind of report says, and drops the sections that are empty. */
export function finished(draft: Omit<Document, 'notice' | 'context'>): Document {
  const { analysis } = draft;
  const sections = draft.sections
    .map((section) => ({
      ...section,
      table:
        section.table?.columns.length && [...section.table.rows()].length > 0 ? section.table : undefined,
      charts: labelled(section.charts ?? [], analysis),
    }))
    .filter(({ table, lines = [], charts }) => table || lines.length + charts.length > 0);
  const charts = labelled(draft.charts, analysis);
  return { ...draft, notice: simulatedNotice(analysis), context: contextLine(analysis), sections, charts };
}

function oneDriveSections(analysis: Analysis): { answer: Section[]; backing: Section[] } {
  const tests: Section = { title: 'Tests', table: testsTable(analysis, analysis.drives[0]!) };
  const charts = keyCharts(analysis);
  // A long table would push the charts off the first page.
  const long = [...tests.table!.rows()].length > 12;
  return { answer: long ? [{ title: 'Key figures', charts }, tests] : [{ ...tests, charts }], backing: [] };
}

/** The decision, what could change it, the figures behind it, and last the routine notes. */
export function reportDocument(analysis: Analysis): Document {
  const { standings, conclusion, checks } = analysis;
  const alone = standings.length === 1;
  const { answer, backing } = alone ? oneDriveSections(analysis) : rankingSections(analysis);
  // The headline has the gravest oddity.
  const doubts = alone ? [] : [...outcomeLines(analysis), ...oddityLines(analysis).slice(1)];
  const { urgent, notes } = doubtSections(analysis, doubts);
  const limits: Section = {
    title: 'Limits',
    lines: limitLines({ ...analysis, checks: checks.filter(({ claim }) => !claim) }).map(
      ({ passed, text }) => ({
        text,
        tone: passed ? 'good' : 'bad',
      }),
    ),
  };
  const questions = questionsOf(analysis.drives, analysis.hidden);
  const answered = questions.map((question) => answerSection(question, chartedDrives(analysis)));
  const answers = questions.length > 0 ? [answersTable(questions)] : [];
  const [asked, setup] = [[dataSheetSection(analysis)], setupSection(contestants(analysis))];
  const [raw, scores, details, models] = [rawData, finalScores, scoreDetails, modelsTable].map((make) =>
    make(analysis),
  );
  const claims = checks.some(({ claim }) => claim) ? [claimsTable(analysis)] : [];
  const main = [raw!, scores!, details!, models!];
  return finished({
    analysis,
    ...conclusion,
    tone: alone ? OUTCOME_TONES[standings[0]!.outcome] : undefined,
    sections: [
      urgent,
      ...answered,
      ...(alone ? [...asked, ...answer] : [...answer, ...asked]),
      limits,
      ...backing,
      setup,
      notes,
    ],
    tables: [
      summaryTable(analysis),
      ...main,
      limitsTable(analysis),
      ...claims,
      ...answers,
      outlierTable(analysis),
      warningsTable(analysis),
    ],
    sheets: [...main, ...(checks.length > 0 ? [limitsTable(analysis)] : []), ...claims, ...answers],
    charts: [...scoreCharts(analysis), ...testCharts(analysis)],
  });
}
