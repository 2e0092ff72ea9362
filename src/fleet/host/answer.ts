import type { Place, Question } from '../questions.js';

/** Called by templates/fleet/bootstrap.js. It loads only what the question needs, as the host may be measuring. */
export async function answer(question: Exclude<Question, { kind: 'list' }>, place: Place): Promise<unknown> {
  switch (question.kind) {
    case 'plan':
      return (await import('./plan.js')).describeJob(question.job, place);
    case 'start':
      return (await import('./start.js')).startSupervisor({ ...question, place });
    case 'status':
      return (await import('./status.js')).driveStatuses(place.directory);
    case 'stop':
      return (await import('./status.js')).stopRack(place.directory);
    case 'collect':
      return (await import('./parcel.js')).packParcel(place.directory, question.stamps);
  }
}
