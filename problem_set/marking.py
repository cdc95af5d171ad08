"""Steps that nbgrader_config.py adds to nbgrader, so that no accident scores 0 in silence."""

import csv
from pathlib import Path

import nbformat
from mending import DOUBT, mend
from nbformat import NotebookNode
from nbgrader.api import Gradebook, SubmittedAssignment
from nbgrader.coursedir import CourseDirectory
from nbgrader.plugins import CsvExportPlugin
from nbgrader.preprocessors import NbGraderPreprocessor

NOT_MARKED = "everything, as autograde failed"


class MendCells(NbGraderPreprocessor):
    """Before marking, put the student's work into a fresh copy of the released notebook."""

    def preprocess(self, nb: NotebookNode, resources: dict) -> tuple[NotebookNode, dict]:
        about, course = resources["nbgrader"], CourseDirectory(config=self.config)
        folder = course.format_path(course.release_directory, ".", about["assignment"])
        released = nbformat.read(Path(folder, f"{about['notebook']}.ipynb"), as_version=4)
        with Gradebook(about["db_url"]) as book:
            master = book.find_notebook(about["notebook"], about["assignment"])
            whole = {cell.name: cell.source for cell in master.source_cells}
        released.cells = mend(nb.cells, released.cells, whole)
        return released, resources


class NameDoubts(NbGraderPreprocessor):
    """After marking, hand each doubtful answer that earned nothing to the instructor."""

    def preprocess(self, nb: NotebookNode, resources: dict) -> tuple[NotebookNode, dict]:
        about = resources["nbgrader"]
        submission = about["notebook"], about["assignment"], about["student"]
        with Gradebook(about["db_url"]) as book:
            for note in [cell for cell in nb.cells if cell.id.startswith(DOUBT)]:
                grade = book.find_grade(note.id.removeprefix(DOUBT), *submission)
                if grade.auto_score == 0:
                    grade.needs_manual_grade = True
                    doubt = note.source.rpartition("** ")[2]
                    self.log.warning(f"Mark {grade.name} by hand for {about['student']}. {doubt}")
                else:
                    nb.cells.remove(note)
            book.db.commit()
        return nb, resources


class ExportWithDoubts(CsvExportPlugin):
    """nbgrader's table of marks, with a column that names what is still to be marked."""

    def export(self, gradebook: Gradebook) -> None:
        super().export(gradebook)
        table = Path(self.to or "grades.csv")
        with table.open(newline="") as stream:
            header, *rows = csv.reader(stream)
        waiting = {
            (assignment.name, submission.student_id): still_to_mark(submission)
            for assignment in gradebook.assignments
            for submission in assignment.submissions
        }
        for row in rows:
            assignment, student = row[header.index("assignment")], row[header.index("student_id")]
            left = waiting.get((assignment, student), "")
            if left == NOT_MARKED:
                row[header.index("raw_score")] = row[header.index("score")] = ""
            if left:
                self.log.warning(f"Still to mark for {student}: {left}.")
            row.append(left)
        with table.open("w", newline="") as stream:
            csv.writer(stream).writerows([[*header, "still_to_mark"], *rows])


def still_to_mark(submission: SubmittedAssignment) -> str:
    grades = [grade for notebook in submission.notebooks for grade in notebook.grades]
    if all(grade.auto_score is None and grade.manual_score is None for grade in grades):
        return NOT_MARKED
    return " ".join(sorted(grade.name for grade in grades if grade.needs_manual_grade))
