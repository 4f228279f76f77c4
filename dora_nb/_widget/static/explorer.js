var te=class extends Error{},ne=globalThis;async function ue({model:t,host:e}){let n=t.get("_shared"),s=n?await e.getModel(n):t,a=new Blob([await Fe(s)]).stream(),
r=new Response(a.pipeThrough(new DecompressionStream("gzip"))),{runtime:d,failure:i,charts:l,themes:c}=await r.json();if(i&&!ne.doraVegaEmbed)throw new te(i);return ne.
doraVegaEmbed??=Ge(d),{embed:await ne.doraVegaEmbed,charts:l,themes:c}}function Fe(t){let e=t.get("_packed");return e?.byteLength?e:new Promise(n=>{let s=(a,r=[])=>{
t.off("msg:custom",s),n(r[0])};t.on("msg:custom",s),t.send({})})}async function Ge(t){let e=URL.createObjectURL(new Blob([t],{type:"text/javascript"}));try{await import(e)}finally{
URL.revokeObjectURL(e)}if(!ne.vegaEmbed)throw new Error("The Vega runtime did not load.");return ne.vegaEmbed}function o(t,e={},...n){let s=document.createElement(t);for(let[a,r]of Object.entries(e))s.setAttribute(a,`${r}`);return s.append(...n),s}function T(t,e,n={}){let s=o(
"button",{type:"button",...n},t);return s.addEventListener("click",e),s}function V(t,e,n){let s=o("select",{"aria-label":t});return q(s,e),s.addEventListener("c\
hange",()=>n(s.value)),s}function q(t,e){t.replaceChildren(...e.map(([n,s])=>o("option",{value:n},s)))}function B(t,...e){return o("label",{class:"dora-field"},
o("span",{},t),...e)}function j(t,e){return o("span",{class:"dora-term",...{tabindex:0,"data-meaning":e,"aria-description":e}},t)}function F(t,e,n=()=>{}){let s=d=>{
e.hidden=!d,r.ariaExpanded=`${d}`},r=T(t,()=>{s(!!e.hidden),n()},{class:"dora-quiet dora-disclosure"});return s(!1),{toggle:r,show:s}}function K(t,e,n,...s){let a=o(
"div",{class:"dora-title",role:"heading","aria-level":3},e),r=o("div",{class:"dora-hint"},n);return o("section",{class:`dora-panel dora-${t}`},a,r,...s)}function v(t,e){
t.textContent!==e&&(t.textContent=e)}function N(t){let e;return n=>{let s=JSON.stringify(n);s!==e&&(e=s,t(n))}}function U(t,e){let n=t.querySelector(":focus")?.
dataset.key;t.replaceChildren(...e),oe(t,n)?.focus()}function oe(t,e){return t.querySelector(`[data-key="${e}"]`)}var Je=8;function me(t){t.addEventListener("po\
interdown",e=>{let n=e.target instanceof Element&&e.target.closest("button");if(!n)return;n.setPointerCapture(e.pointerId);let s=({clientX:r,clientY:d})=>{Math.
hypot(r-e.clientX,d-e.clientY)>Je&&n.releasePointerCapture(e.pointerId)},a=()=>n.removeEventListener("pointermove",s);n.addEventListener("pointermove",s),n.addEventListener(
"lostpointercapture",a,{once:!0})})}var Ye=["_offer","_receipt","_setup","_frame","_answer","_sizes","_histogram","_detail","_significance"],Qe=1500,Xe=5e3,Ze=2e3,re=class{constructor(e,n){this.model=
e;this.signal=n;for(let a of Ye)this.listen(`change:${a}`,()=>this.heard());this.listen("change:_frame",()=>this.redraw()),this.listen("change:_receipt",()=>this.
redraw()),this.onReply(a=>{this.heard(),a.type==="polled"&&(this.polling=!1)}),this.listen("change:_frame",()=>this.reportAlive());let s=setInterval(()=>{this.reportAlive(),
this.pollIfQuiet()},250);n.addEventListener("abort",()=>clearInterval(s))}model;signal;silent=!1;unanswered=[];frameWatchers=[];pushedAt=performance.now();heardAt=performance.
now();polling=!1;aliveAt=-1/0;get(e){return this.model.get(e)}watch(e,n){let s=()=>n(this.get(e));e==="_frame"||e==="_receipt"?this.frameWatchers.push(s):this.listen(
`change:${e}`,s),s()}send(e,n=[]){let s=Math.max(this.get("_receipt").handled,this.unanswered.at(-1)?.id??0)+1;this.expecting()||(this.pushedAt=this.heardAt=performance.
now()),this.unanswered.push({...e,id:s}),this.model.send({...e,id:s,search:this.get("_setup")?.search},void 0,n),this.redraw()}tell(e){try{this.model.send(e)}catch{}}onReply(e){
this.listen("msg:custom",e)}pending(...e){return this.unanswered.findLast(s=>e.includes(s.type))}selected(){return this.pending("select")?.set??this.get("_frame").
selected}onRefusal(e){let n=N(s=>s&&e());this.watch("_receipt",({refusal:s,handled:a})=>n(s?a:0))}redraw(){let{handled:e}=this.get("_receipt");this.unanswered=this.
unanswered.filter(n=>n.id>e);for(let n of this.frameWatchers)n()}listen(e,n){this.model.on(e,n),this.signal.addEventListener("abort",()=>this.model.off(e,n))}reportAlive(){
let e=performance.now();!this.get("_receipt").is_app||e-this.aliveAt<Ze||(this.aliveAt=e,this.tell({type:"alive"}))}heard(){this.heardAt=performance.now(),this.
polling||(this.pushedAt=this.heardAt)}expecting(){return this.unanswered.length>0||this.get("_receipt").writing||["running","compiling"].includes(this.get("_fra\
me")?.state)||this.get("_answer")?.pending||this.get("_sizes")?.pending||this.get("_detail")?.pending||this.get("_significance")?.running}pollIfQuiet(){let e=performance.
now();this.expecting()||(this.pushedAt=this.heardAt=e),!this.polling&&e-this.pushedAt>Qe&&(this.polling=!0,this.tell({type:"poll",search:this.get("_setup")?.search}));
let s=e-this.heardAt>Xe;s!==this.silent&&(this.silent=s,this.redraw())}};var et={unit:[t=>`Make ${t} the unit`,"Name the unit"],order:[t=>`Make ${t} the time order`,"Name the time order or the unit"],counts:[t=>`Count the rows by ${t}`,
"Name the counts"]};function fe({link:t},e,n){let s=o("div",{class:"dora-headline",role:"heading","aria-level":2});s.ariaLive="polite";let a=o("span",{class:"do\
ra-lead"}),r=o("span",{class:"dora-caveat"}),d=o("div",{class:"dora-more"}),{toggle:i}=F("More",d),l=o("div",{class:"dora-notes"}),c=o("div",{class:"dora-cautio\
ns","aria-live":"polite"}),g=N(m=>{let{columns:y,has_data:p}=t.get("_setup"),f=m.map(({text:A,option:P,column:w},C)=>{let h=o("div",{class:"dora-note dora-wrong"},
A," ");if(!P||!p)return h;let[k,$]=et[P],D=w===null?$:k(y[w]?.short_name??""),G=()=>w===null?n(P):t.send({type:"name",option:P,column:w});return h.append(T(D,G,
{class:"dora-link","data-key":`caution ${C}`})),h});U(c,f)}),E=N(([m,y,p])=>{let f=m.map(({text:A,column:P})=>{let w=o("div",{class:"dora-note"},A," ");if(P===null)
return w;let C=t.get("_setup").columns[P]?.role==="target",h=T(C?"Edit the classes":"Edit the cuts",()=>e(P,h),{class:"dora-link","data-key":`note ${P}`});return w.
append(h),w});if(y){let A=()=>t.send({type:"candidates",columns:[p],use:!1}),P=t.get("_setup").has_data?[T("Leave it out",A,{class:"dora-link"})]:[];f.unshift(o(
"div",{class:"dora-note dora-wrong"},y," ",...P))}U(l,f)}),M=()=>{let[m,y,p]=[t.get("_answer"),t.get("_frame"),t.get("_setup")],f=y.rows.top_sets?.[0],A=y.state===
"paused"?"Press Run to search.":"Searching…",P="It has yet to be tested against chance.";v(s,m.headline||(f?`Best so far: ${f.brief}`:A)),s.classList.toggle("\
dora-idle",!m.headline),v(a,m.headline?m.lead:f?P:""),v(r,m.headline?`${m.caveat} ${y.status.caveat}`.trim():""),g(p.likely_counts?[p.likely_counts,...m.cautions]:
m.cautions),v(d,m.more),i.hidden=!m.more;let w=p.columns.findIndex(C=>C.number===m.leaking);E([p.cautions,m.leak,w])};t.watch("_answer",M),t.watch("_frame",M);let u=o(
"div",{class:"dora-words"},s,c,a," ",r," ",i,d);return o("section",{class:"dora-answer"},u,l)}var tt=90,ge=4,st=.75,I=class{constructor(e,n,s){this.page=e;this.name=n;this.pick=s;this.el=o("div",{class:"dora-chart","data-chart":n});let a=()=>{this.redraw()},
r=new ResizeObserver(()=>{this.width=this.el.clientWidth,a()});r.observe(this.el),e.themes.addEventListener("change",a),e.signal.addEventListener("abort",()=>{r.
disconnect(),this.embedded?.finalize()})}page;name;pick;el;rows={};drawn=new Map;embedded;theme;width=0;stale=!1;drawing=!1;show(e){this.rows=e,this.redraw()}async redraw(){
if(this.stale=!0,!this.drawing){this.drawing=!0;try{let e=await this.page.assets;for(;this.stale&&this.width>0&&!this.page.signal.aborted;)this.stale=!1,await this.
draw(e)}catch(e){this.embedded=void 0;let n=e instanceof te?e.message:`No chart: ${e}`;this.el.replaceChildren(o("div",{class:"dora-hint"},n)),e instanceof te||
console.error(e)}finally{this.drawing=!1}}}async draw(e){let n=e.charts[this.name];if(!n)throw new Error(`Python sent no chart named ${this.name}.`);(!this.embedded||
this.theme!==this.page.themes.theme)&&(this.embedded=await this.embed(e,n));let{view:s}=this.embedded,a=!1;for(let r of n.datasets){let d=JSON.stringify(this.rows[r]??
[]);d!==this.drawn.get(r)&&(this.drawn.set(r,d),s.data(r,JSON.parse(d)),a=!0)}a&&await s.resize().runAsync(),n.stretch&&await this.fit(this.embedded,n.stretch),
(a||n.stretch)&&this.letShrink()}async embed(e,n){let s=this.theme=this.page.themes.theme;this.embedded?.finalize(),this.drawn.clear();let a=o("div",{role:"figu\
re","aria-label":n.spec.description??""});this.el.replaceChildren(a);let r=await e.embed(a,n.spec,{actions:!1,renderer:"svg",config:{...e.themes[s],background:"\
transparent",aria:!1},tooltip:{theme:s},logLevel:1});return r.view.addEventListener("pointerdown",(d,i)=>{i?.datum&&d.button===0&&this.pick?.(i.datum)}),r}letShrink(){
let e=this.el.querySelector("svg"),n=st*Number(e?.getAttribute("width"));e&&Object.assign(e.style,{maxWidth:"100%",minWidth:`${n}px`,height:"auto"})}async fit({
view:e,vgSpec:n},s){let a=n.signals?.some(r=>r.name==="plot_width");for(let r=0;r<3;r++){let d=Number(this.el.querySelector("svg")?.getAttribute("width")),i=e.signal(
s),l=Math.max(i+this.width-ge-d,tt);if(!(Math.abs(l-i)>ge))return;e.signal(s,l),a&&e.signal("plot_width",l),await e.resize().runAsync()}}};var nt="The reliable score: the share of the target's uncertainty that a set removes (the whole bar), less what it would remove by chance (grey).",ot="A set has\
 a spare column if it scores as much without it. Its bar is pale if it holds a better set. Hiding such sets (padded=False) starts a new search.",at={ArrowUp:-1,
ArrowDown:1};function we(t){let{link:e}=t,n=()=>e.get("_frame").rows.top_sets??[],s=m=>m&&e.send({type:"select",set:m}),a=o("div",{class:"dora-empty"}),r=new I(
t,"top_k",m=>s(m.set));r.el.ariaHidden="true";let d=o("div",{class:"dora-options"}),i=o("div",{class:"dora-list",tabindex:0,role:"listbox"},r.el,d);i.ariaLabel=
"Best sets. The up and down arrows choose one.";let l=`dora-set-${Math.random().toString(36).slice(2)}-`,c=()=>{let m=e.pending("select");if(m?!m.set:e.get("_fr\
ame").subject!=="chosen")return-1;let y=`${[...e.selected()].sort((p,f)=>p-f)}`;return n().findIndex(({set:p})=>`${p}`===y)};i.addEventListener("keydown",m=>{let y=at[m.
key];if(!y)return;m.preventDefault();let p=c()+y;s(n()[p]?.set),r.el.querySelectorAll("[class*=listed] path")[p]?.scrollIntoView({block:"nearest"})});let g=N(([
m,y])=>{let p=m.map(({set:f,name:A,score:P,pads:w},C)=>{let h=o("div",{class:"dora-set",role:"option",id:l+C},o("span",{class:"dora-set-name"},A),o("span",{class:"\
dora-set-score"},`${(100*P).toFixed(2)}%`));return h.ariaSelected=`${C===y}`,h.classList.toggle("dora-padded",w!==null),w!==null&&(h.title=`It only adds columns\
 to no. ${w}.`),h.addEventListener("pointerdown",()=>s(f)),h});d.replaceChildren(...p),y<0?i.removeAttribute("aria-activedescendant"):i.setAttribute("aria-activ\
edescendant",l+y)});e.watch("_frame",m=>{let[y,p]=[n(),c()];i.hidden=!y.length,a.hidden=!i.hidden;let f=m.state==="done"||m.state==="error";v(a,f?"No set to lis\
t.":"Sets that beat chance will be listed here."),g([y,p]),r.show({...m.rows,top_chosen:p<0?[]:[{rank:p+1}]})});let E=o("input",{type:"checkbox",role:"switch","\
aria-label":"Hide padded sets"});E.addEventListener("change",()=>e.send({type:"option",name:"padded",value:!E.checked}));let M=()=>E.checked=!e.get("_setup").options.
padded.value;e.watch("_setup",M),e.onRefusal(M);let u=o("span",{class:"dora-spread"},o("label",{class:"dora-field"},E,j("Hide sets with spare columns",ot)),j("B\
ars: share explained",nt));return K("best","Best sets of columns",u,i,a)}var rt="Click to add a cut; drag it or use the arrows; double-click or Delete removes it.",it={ArrowLeft:-1,ArrowRight:1,PageDown:-5,PageUp:5},pe=3;function ve({
link:t}){let e,n=[],s=new Map,a=o("div",{class:"dora-bars"}),r=o("div",{class:"dora-strip"}),d=o("div",{class:"dora-histogram"},a,r),i=o("div",{class:"dora-spre\
ad dora-hint"}),l=o("div",{class:"dora-hint"}),c=o("input",{type:"text","aria-label":"Cuts"}),g=new Map,E=()=>`${e} ${t.get("_setup").columns[e??-1]?.name}`,M,u=()=>{
e!==void 0&&(M=E(),t.send({type:"cut",column:e,text:c.value}))},m=()=>{g.set(E(),c.value),J.hidden=!1};c.addEventListener("input",m),c.addEventListener("keydown",
L=>L.key==="Enter"&&u());let y=()=>[...s.values()].sort((L,_)=>L.at-_.at),p=()=>c.value=[...new Set(y().map(({text:L})=>L))].join(", "),f=()=>{p(),m(),h()},A=L=>n[Math.
min(Math.max(Math.round(L),1),n.length-2)],P=({clientX:L})=>{let _=d.getBoundingClientRect();return A((L-_.left)/_.width*(n.length-1))};function w(L,_){s.set(L,
_),L.style.left=`${100*_.at/(n.length-1)}%`,L.ariaValueNow=`${_.at}`,L.ariaValueText=L.dataset.text=_.text}function C(L,_){w(L,_),f()}function h(){let L=[];for(let[
_,{at:z,text:b}]of[...s].sort((x,S)=>x[1].at-S[1].at)){let[x,S]=[d.clientWidth*z/(n.length-1),3.5*b.length+6],R=L.findIndex(Q=>Q<=x-S),H=R<0?L.length:R;H<pe&&(L[H]=
x+S),_.classList.toggle("dora-crowded",H>=pe),_.style.setProperty("--line-above",`${H%pe}`)}d.style.setProperty("--label-lines",`${Math.max(L.length,1)}`)}new ResizeObserver(
h).observe(d);function k(L){let _=o("div",{class:"dora-cut",role:"slider",tabindex:0,"aria-label":"Cut"});_.ariaValueMax=`${n.length-1}`;let z=()=>{s.delete(_),
D.focus(),_.remove(),f()};return _.addEventListener("pointerdown",b=>_.setPointerCapture(b.pointerId)),_.addEventListener("pointermove",b=>{_.hasPointerCapture(
b.pointerId)&&C(_,P(b))}),_.addEventListener("dblclick",z),_.addEventListener("keydown",b=>{let[x,S]=[it[b.key],s.get(_)?.at??0];if(x)C(_,A((x>0?Math.floor(S):Math.
ceil(S))+x));else if(b.key==="Delete"||b.key==="Backspace")z();else if(b.key==="Enter")u();else return;b.preventDefault()}),d.append(_),w(_,L),_}let $=L=>{k(L).
focus(),f()};for(let L of[a,r])L.addEventListener("click",_=>$(P(_)));let D=T("Add a cut",()=>{let L=[0,...y().map(({at:x})=>x),n.length-1],_=L.slice(1).map((x,S)=>[
L[S],x]),[z,b]=_.reduce((x,S)=>S[1]-S[0]>x[1]-x[0]?S:x);$(A((z+b)/2))}),G=T("Use these cuts",u,{class:"dora-primary"}),J=T("Discard",()=>{g.delete(E()),c.focus(),
Z(t.get("_histogram"))});J.title="These cuts are not in use yet. Go back to those that are.";let Y=o("div",{class:"dora-bar"},B("Cuts",c),D,J,G),X=o("div",{class:"\
dora-bins"},l,d,i,o("div",{class:"dora-hint"},rt),Y);function Z(L){if(X.hidden=!L||L.column!==e||!t.get("_setup").has_data,!L||X.hidden)return;let{rows:_,hits:z}=L;
n=L.stops;let b=_.map((O,W)=>(z[W]??0)/(O||1)),[x,S]=[Math.max(..._),Math.max(...b)||1],R=O=>{let[W,ee]=[n[O]?.text,n[O+1]?.text];return O===0?`≤ ${ee}`:O===_.
length-1?`> ${W}`:`(${W}, ${ee}]`};a.replaceChildren(..._.map((O,W)=>{let ee=o("div",{title:`${R(W)}: ${z[W]} of ${O} rows`});return ee.style.height=O?`max(2px,\
 ${100*Math.sqrt(O/x)}%)`:"0",ee.style.setProperty("--score",`${100*(b[W]??0)}%`),ee})),r.replaceChildren(...b.map(O=>o("div",{style:`opacity: ${O/S}`}))),i.replaceChildren(
...[0,_.length-1].map(O=>o("span",{},R(O)))),v(l,`Blue: ${L.name}. The strip shows its rate. Heights are on a square-root scale.`),d.matches(":focus-within")&&c.
focus();let H=g.get(E()),Q=[...L.cuts,...n],We=H?.split(/[,;] /).flatMap(O=>Q.find(W=>W.text===O)??[]);for(let O of s.keys())O.remove();s.clear();for(let O of We??
L.cuts)k(O);H===void 0?p():c.value=H,J.hidden=H===void 0,h()}return t.watch("_histogram",Z),t.watch("_receipt",({refusal:L})=>{M===void 0||t.pending("cut")||(L||
g.delete(M),M=void 0,Z(t.get("_histogram")))}),{el:X,show:L=>{e=L,Z(t.get("_histogram")),t.send({type:"inspect",column:L})}}}var dt=[["default","as inferred"],["category","labels"],["quantile","numbers, equal-count bins"],["uniform","numbers, equal-width bins"],["mdl","numbers, MDL bi\
ns"]];function ie(t,e,n){let s=n.treatment==="own"?[["own","your own bins"]]:[],a=V(`Treat ${n.name} as`,[...dt,...s],r=>t.send({type:"treat",column:e,treatment:r}));
return a.value=n.treatment,a.dataset.key=`treat ${e}`,a.disabled=!t.get("_setup").has_data||n.role==="left out"||n.role==="named",a}function de(t,e,n){let s=o("\
input",{type:"checkbox","aria-label":`Always keep ${n.name}`});return s.dataset.key=`keep ${e}`,s.checked=n.kept,s.disabled=n.role!=="input"&&n.role!=="left out",
s.addEventListener("change",()=>t.send({type:"keep",column:e,keep:s.checked})),s}function be(t,e){let{link:n}=t,s,a=()=>{E.hidden=!0;let p=e.querySelector(".dora-picker .dora-title"),f=oe(e,s?.key);(f?.offsetParent?f:p)?.focus(),n.send({type:"\
inspect",column:null}),s=void 0},r=o("span",{class:"dora-title"}),d=o("div",{class:"dora-hint"}),i=o("div",{class:"dora-bar"}),l=o("div",{class:"dora-message do\
ra-wrong"}),c=ve(t),g=o("div",{class:"dora-spread"},r,T("Close",a,{class:"dora-quiet"})),E=o("div",{class:"dora-sheet dora-card",role:"dialog",tabindex:-1,hidden:""});
E.append(g,d,i,l,c.el),E.addEventListener("keydown",p=>{p.key==="Escape"&&(p.stopPropagation(),a())});function M(){let p=s&&n.get("_setup").columns[s.place];if(!p)
return;let A=n.get("_histogram")?.from_finding?`Below are the cuts of the finding's picture. Until you use them, sets are scored with ${p.bins}`:p.bins;v(d,[A,p.
note].filter(Boolean).join(". "))}n.watch("_histogram",M);function u(){if(!s)return;let{place:p,name:f}=s,{columns:A,has_data:P}=n.get("_setup"),w=A[p];if(!w||w.
name!==f||w.role==="named")return a();v(r,E.ariaLabel=w.name),M();let C=w.role==="left out",h=T(C?"Use it":"Leave it out",()=>{a(),n.send({type:"candidates",columns:[
p],use:C})});h.disabled=!P;let k=o("label",{class:"dora-field"},de(n,p,w),"Always keep it"),$=B("Treat as",ie(n,p,w));U(i,w.role==="target"?[$]:[h,k,$])}let m=()=>{
u(),s&&c.show(s.place)};return n.watch("_setup",m),n.onRefusal(u),n.watch("_receipt",p=>v(l,s?p.refusal:"")),{el:E,open:(p,f)=>{s={place:p,name:n.get("_setup").
columns[p]?.name,key:f.dataset.key},E.hidden=!1,m(),E.focus({preventScroll:!0}),E.scrollIntoView({block:"nearest"})}}}function ye({link:t}){let e=o("pre",{tabindex:0}),n=o("span",{class:"dora-hint","aria-live":"polite"}),s=T("Copy again",()=>{l()}),a=T("Close",()=>{i.hidden=!0,
c.focus()}),r=T("Save the file",()=>t.send({type:"save_upload"}),{class:"dora-primary",title:"Write the uploaded file to the kernel's working folder, so that th\
is code can read it"});t.watch("_receipt",({can_save:g})=>{!g&&r.matches(":focus")&&s.focus(),r.hidden=!g});let d=o("div",{class:"dora-bar"},n,o("span",{class:"\
dora-bar"},r,s,a)),i=o("section",{class:"dora-sheet dora-code",hidden:""},e,d);async function l(){let g=t.get("_frame").code;v(e,g),i.hidden=!1;try{await navigator.
clipboard.writeText(g),v(n,"Copied.")}catch{getSelection()?.selectAllChildren(e),v(n,"This page may not use the clipboard. The code is selected: copy it.")}}let c=T(
"Copy as code",()=>{l()},{class:"dora-quiet"});return t.watch("_frame",g=>{if(i.hidden||g.code===e.textContent)return;let E=u=>u.replace(/max_expansions=\d+/,""),
M=E(g.code)===E(e.textContent??"");g.state==="running"&&M||(v(e,g.code),v(n,"This has changed since it was copied."))}),{el:i,toggle:c}}var xe=150,ct=["Column","Always keep","Type","Values or bins","Treat as"],lt="A loaded search holds only the coded table, so its columns cannot be changed.";function Ee({
link:t},e){let n=o("tbody"),s=o("div",{class:"dora-hint"}),a=o("div",{class:"dora-hint"}),r=o("input",{type:"search",placeholder:"Find a column"});r.ariaLabel="\
Find a column";let d=()=>[...t.get("_setup").columns.entries()].filter(([,p])=>p.name.toLowerCase().includes(r.value.toLowerCase())),i=(p,f)=>t.send({type:"cand\
idates",columns:p,use:f}),l=p=>i(d().map(([f])=>f),p),c=T("Use all shown",()=>l(!0)),g=T("Leave out all shown",()=>l(!1)),E=o("thead",{},o("tr",{},...ct.map(p=>o(
"th",{},p)))),M=o("section",{class:"dora-sheet dora-columns"},o("div",{class:"dora-bar"},r,c,g),s,o("div",{class:"dora-scroll"},o("table",{},E,n)),a),{toggle:u}=F(
"",M,y);function m(p,f,A){let P=o("input",{type:"checkbox","data-key":`use ${p}`});P.checked=f.role==="input",P.disabled=!A||f.role!=="input"&&f.role!=="left ou\
t",P.addEventListener("change",()=>i([p],P.checked));let w=o("label",{title:f.name},P,o("span",{},f.name)),C=T("Edit",()=>e(p,C),{class:"dora-link"});C.dataset.
key=`edit ${p}`,C.ariaLabel=`Edit the bins of ${f.name}`,C.hidden=!A||!["number","date","duration"].includes(f.type);let h=o("div",{},f.bins," ",C,o("div",{class:"\
dora-hint"},f.note)),k=[w,de(t,p,f),f.type,h,ie(t,p,f)];return o("tr",{"data-role":f.role},...k.map($=>o("td",{},$)))}function y(){let p=t.get("_setup"),f=p.columns.
filter(h=>h.role==="input").length,A=p.columns.filter(h=>h.role!=="target"&&h.role!=="named").length;if(v(u,`Columns: ${f} of ${A}`),M.hidden)return;v(s,[p.has_data?
"Ticked columns are candidates. Any change starts a new search.":lt,...p.notes].join(" ")),c.disabled=g.disabled=!p.has_data;let w=d();U(n,w.slice(0,xe).map(([h,
k])=>m(h,k,p.has_data)));let C=w.length-xe;v(a,C>0?`${C} more match, and count as shown. Type to narrow the list.`:"")}return r.addEventListener("input",y),t.watch(
"_setup",y),t.onRefusal(y),{el:M,toggle:u}}var ce=[1,2,5,10,30,100,null],pt="α: 1 proves the list exact. At 0.8 the search ends sooner, and the last set listed scores at least 0.8 times as much as any se\
t left out.";function Te({link:t}){let e=T("Run",()=>t.send({type:"run"}),{class:"dora-run"}),n=T("Pause",()=>t.send({type:"pause"}),{class:"dora-pause"}),s=T("\
Step",()=>t.send({type:"step"}),{title:"Extend one set and show the search tree"}),a=o("div",{class:"dora-buttons",role:"group"},e,n,s),r=_e("Pace",{min:0,max:ce.
length-1},i=>t.send({type:"pace",value:ce[i]??null}));t.watch("_frame",i=>{let l=i.state==="running"||i.state==="compiling";e.classList.toggle("dora-primary",!l&&
i.state!=="done"),n.classList.toggle("dora-primary",l),a.classList.toggle("dora-idle",i.state==="done");let c=(t.pending("pace")??{value:i.pace}).value,g=ce.findIndex(
E=>E===null||c!==null&&E>=c);r.show(c!==null&&ce[g]===null?g-1:g,ht(c))});let d=o("label",{class:"dora-field dora-pace",title:"Pace"},r.input,r.output);return o(
"div",{class:"dora-bar"},a,d)}function Le({link:t}){let e=_e("Guarantee α (alpha)",{min:.01,max:1,step:.01},n=>t.send({type:"alpha",value:n}));return t.watch("\
_frame",n=>{let s=t.pending("alpha")?.value??n.alpha;e.show(s,s===1?"exact":`α = ${Number(s.toFixed(3))}`)}),o("div",{class:"dora-bar dora-steering"},B(j("Guar\
antee",pt),e.input,e.output),T("Restart",()=>t.send({type:"restart"})))}function ht(t){return t===null?"full speed":`${t} a second`}function _e(t,e,n){let s=o("\
input",{type:"range","aria-label":t,...e}),a=o("span",{class:"dora-reading","aria-hidden":"true"});return s.addEventListener("input",()=>n(s.valueAsNumber)),{input:s,
output:a,show:(d,i)=>{s.valueAsNumber!==d&&(s.valueAsNumber=d),s.setAttribute("aria-valuetext",i),v(a,i)}}}var ut={ArrowUp:-1,ArrowDown:1};function Pe(t,e,n){let s=[],a=u=>typeof u=="number"&&n(u),r=new I(t,"drivers",u=>a(u.number));r.el.ariaHidden="true";let d=new I(
t,"effects"),i=o("div",{class:"dora-options"}),l=o("div",{class:"dora-list dora-drivers",tabindex:0,role:"listbox"},r.el,i);l.ariaLabel="Drivers. The up and dow\
n arrows choose one.";let c=o("div",{class:"dora-hint"}),g=`dora-driver-${Math.random().toString(36).slice(2)}-`;l.addEventListener("keydown",u=>{let m=ut[u.key];
if(!m)return;u.preventDefault();let y=s.findIndex(({number:p})=>p===e())+m;a(s[y]?.number),r.el.querySelectorAll(".driver_lines_marks path")[y]?.scrollIntoView(
{block:"nearest"})});let E=N(u=>{let m=u.map(({number:y,name:p,figure:f,chosen:A})=>{let P={class:"dora-driver",role:"option",id:g+y},w=o("div",P,`${p}: ${f}`);
return w.ariaSelected=`${A}`,A&&l.setAttribute("aria-activedescendant",w.id),w.addEventListener("pointerdown",()=>n(y)),w});i.replaceChildren(...m)}),M=u=>{s=u.
driver_bars??[],E(s),v(c,s.length>1?`Click one of the ${s.length} drivers to see how it acts.`:""),r.show(u),d.show(u)};return{el:o("div",{class:"dora-whole"},c,
l,d.el),show:M}}var mt={finding:"The finding's core",best:"The best set, which may be chance",chosen:"Your set"};function Ce({link:t},e,n,s){let a=o("span",{class:"dora-title",
role:"heading","aria-level":3,tabindex:-1}),r=o("span",{class:"dora-chips"}),d=u=>{t.send({type:"select",set:u}),a.focus()},i=T("Back to the finding",()=>d(null),
{class:"dora-link"}),l=-1,c=T("",()=>e(l,c),{class:"dora-link dora-edit","data-key":"edit driver"}),g=o("span",{class:"dora-bar dora-driver-tools"},c,n),E=N(([u])=>{
let{columns:m}=t.get("_setup"),y=p=>{let f=m.findIndex(k=>k.number===p),A=m[f]?.name??"",P=`${A}: leave it out, keep it, or change its bins`,w=T(m[f]?.short_name??
"",()=>e(f,w),{class:"dora-chip",title:P,"data-key":`chip ${f}`});w.classList.toggle("dora-kept",m[f]?.kept);let C=u.filter(k=>k!==p),h=T("×",()=>d(C),{"aria-l\
abel":`Drop ${A}`});return h.title="Look at the set without it",o("span",{class:"dora-pill"},w,h)};U(r,u.map(y))}),M=()=>{let[u,{driver:m},{columns:y}]=[t.get("\
_frame"),t.get("_detail"),t.get("_setup")],p=t.pending("select")?.set?"chosen":u.subject;v(a,t.selected()&&!s()?mt[p]:"The finding"),r.hidden=s(),g.hidden=!r.hidden,
m!==null&&(l=y.findIndex(({number:f})=>f===m)),c.hidden=l<0,v(c,`Edit ${y[l]?.short_name}`),i.hidden=p!=="chosen",E([t.selected()??[],u.search])};return t.watch(
"_frame",M),t.watch("_detail",M),o("div",{class:"dora-bar dora-picker"},a,r,i,g)}function Se({link:t}){let e=V("Column to add",[],()=>{}),n=T("Add",()=>{let r=[
...t.selected()??[],Number(e.value)];e.value&&t.send({type:"select",set:r})}),s=T("Clear",()=>t.send({type:"select",set:[]})),a=N(([r])=>{let d=e.value,i=t.get(
"_setup").columns.filter(({role:l,number:c})=>l==="input"&&!r.includes(c)).map(({number:l,name:c})=>[`${l}`,c]);q(e,[["","any column…"],...i]),i.some(([l])=>l===
d)&&(e.value=d)});return t.watch("_frame",r=>a([t.selected()??[],r.search])),o("div",{class:"dora-bar dora-tools"},e,n,s)}var ft="Among many sets, one looks good by luck. This repeats the search on shuffled targets.";function Me(t){let{link:e}=t,n=new I(t,"significance"),s=()=>e.get(
"_significance").running,a=T("",()=>e.send({type:s()?"cancel":"test"})),r=o("progress",{"aria-label":"Shuffles searched"}),d=o("span",{class:"dora-hint"}),i=o("\
div",{class:"dora-sentence","aria-live":"polite"});e.watch("_significance",c=>{v(a,c.running?"Cancel":"Test the search"),r.hidden=d.hidden=!c.running,r.max=c.total,
r.value=c.done,v(d,`${c.done} of ${c.total} shuffles`),v(i,c.text),n.el.hidden=!c.rows.significance_bins?.length,n.show(c.rows)});let l=o("div",{class:"dora-bar"},
a,r,d);return K("significance","The whole search against chance",ft,n.el,i,l)}var Ae=[["drivers","Drivers"],["picture","Tree and segments"],["table","Table"],["rule","Rule"],["chance","Is it real?"],["columns","Each column"]],gt=[["lift",
"lift, allowing for size"],["rate","rate"],["rows","size"],["share","share of the score"],["value","value"]],wt="Each line narrows the one that it hangs from. T\
he dashes mark the whole table.",vt=-1;function ke(t,e,n){let{link:s}=t,a=()=>s.pending("view")??s.get("_detail"),r=b=>{let{tab:x,sort:S,page:R,code:H,driver:Q}={
...a(),...b};s.send({type:"view",tab:x,sort:S,page:R,code:H,driver:Q})},d=()=>s.get("_frame").subject==="finding",i=()=>a().tab==="drivers"&&!d()?"picture":a().
tab,l=Pe(t,()=>a().driver,b=>r({driver:b})),c=[],g=(b,x,S,R)=>{let H=new I(t,b,Q=>R&&E(Q[R]));return c.push(H),K(b,x,S,H.el)},E=b=>{let x=s.selected()??[];if(typeof b!=
"number")return;let S=x.filter(H=>H!==b),R=S.length<x.length?S:[...x,b];s.send({type:"select",set:R})},M=V("Order of the groups",gt,b=>r({sort:b,page:0})),u=b=>()=>{
let{pages:x}=s.get("_detail");r({page:(a().page+b+x)%x})},m=o("span",{class:"dora-place"}),y=o("span",{class:"dora-bar"},T("Previous",u(-1)),m,T("Next",u(1))),p=o(
"div",{class:"dora-bar dora-paging"},B("Sort by",M),y),f=V("Value to show",[],b=>r({code:+b,page:0})),A=B("Show",f),P=o("table",{class:"dora-segments"}),w=new I(
t,"rates"),C=new I(t,"contingency");c.push(w,C);let h=(...b)=>o("div",{class:"dora-flow",role:"tabpanel"},...b),k={drivers:h(l.el),picture:h(o("div",{},w.el,o("\
div",{class:"dora-hint"},wt)),P),table:h(C.el),rule:h(g("rule","Each group's most likely value","“Copy as code” has a call for the rows that break it.")),chance:h(
g("null","This set against chance","Its score with the target shuffled at random."),Me(t)),columns:h(Se(t),g("contributions","Columns in the set","Click a bar t\
o drop its column.","number"),g("additions","Best columns to add","Click a bar to add its column.","number"))},$=Ae.map(([b,x])=>T(x,()=>r({tab:b}),{role:"tab"})),
D=o("div",{role:"tablist"},...$);D.addEventListener("keydown",b=>{let x={ArrowLeft:-1,ArrowRight:1}[b.key],S=$.filter(H=>!H.hidden),R=x&&S.at((S.findIndex(H=>H.
ariaSelected==="true")+x)%S.length);R&&(R.focus(),R.click())});let G=o("div",{class:"dora-scores","aria-live":"polite"}),J=o("div",{class:"dora-message dora-wro\
ng"}),Y=o("div",{class:"dora-sheets"},...Object.values(k)),X=o("div",{class:"dora-empty"},"The finding will be drawn here."),Z=o("div",{class:"dora-tabs"},D,A),
ae=o("div",{},Z,J,G,p,X,Y),L=!1,_=()=>{let b=s.get("_detail"),x=i();ae.classList.toggle("dora-wide",x==="table"||x==="rule"),Y.hidden=s.selected()===null&&x!=="\
columns",X.hidden=!Y.hidden,G.hidden=x==="drivers"||x==="picture"||x==="table",ae.ariaBusy=`${b.pending||s.pending("view","select")!==void 0}`,Ae.forEach(([S],R)=>{
k[S].hidden=S!==x,$[R]?.toggleAttribute("hidden",S==="drivers"&&!d()),$[R]?.setAttribute("aria-selected",`${S===x}`),$[R]?.setAttribute("tabindex",S===x?"0":"-1")}),
p.hidden=Y.hidden||x!=="table"&&x!=="rule",A.hidden=Y.hidden||x==="chance"||x==="columns"||x==="drivers"&&L};s.watch("_setup",({classes:b})=>q(f,b.map(([x,S])=>[
`${x}`,S]))),s.watch("_frame",_),s.watch("_detail",b=>{if(b.rows.effect_levels&&(L=b.followed===vt),_(),b.pending)return;v(G,b.scores),v(J,b.error),v(m,`page ${(b.
page+1).toLocaleString("en")} of ${b.pages.toLocaleString("en")}`),y.hidden=b.pages<2,M.value=b.sort,f.value=`${b.followed}`;let x=(b.rows.segments??[]).map(({cells:S},R)=>o(
"tr",{},...S.map(H=>o(R?"td":"th",{},H))));P.replaceChildren(...x),l.show(b.rows);for(let S of c)S.show(b.rows)});let z=Ce(t,e,n,()=>i()==="drivers");return o("\
section",{class:"dora-detail"},z,ae)}var he={report:{text:"Report",name:"report.html",type:"text/html"},model:{text:"Download the model",name:"model.json",type:"application/json"}};function $e({link:t}){
let e=o("div",{class:"dora-message dora-wrong","aria-live":"polite"}),n=[],s=!1,a=[],r=i=>()=>{n.includes(i)||(n.length||t.send({type:i}),n.push(i),v(d[i],"Writ\
ing…"))},d={report:T(he.report.text,r("report"),{class:"dora-quiet",title:"Download the finding as one HTML file"}),model:T(he.model.text,r("model"),{class:"d\
ora-link",title:"The drivers' fitted effects as JSON, which dora.Model.from_json opens"})};return t.watch("_receipt",({writing:i})=>{!n.length||s||i||t.pending(
"report","model")||(s=!0,a=[],t.tell({type:"fetch"}))}),t.onReply((i,[l])=>{if(!s||(i.type==="file_part"&&a.push(l),i.type!=="fetched"))return;let c=n.shift();n[0]&&
t.send({type:n[0]}),s=!1;let{text:g,name:E,type:M}=he[c];if(v(d[c],g),v(e,i.error),i.error)return;let u=URL.createObjectURL(new Blob(a,{type:M}));o("a",{href:u,
download:E}).click(),setTimeout(()=>URL.revokeObjectURL(u),6e4)}),{el:e,toggle:d.report,model:d.model}}var Re=256e3;function He({link:t}){let e=o("section",{class:"dora-sheet dora-chooser"}),{toggle:n,show:s}=F("Table",e),a=t.get("_offer");if(n.hidden=!a,!a)return{
el:e,toggle:n};let r=a.examples.map(([w,C,h])=>{let k=T("",()=>t.send({type:"example",name:w}),{class:"dora-example"});return k.append(o("strong",{},C),o("span",
{class:"dora-hint"},h)),k}),d=`${a.most_bytes/1e6} MB`,i=o("input",{type:"file","aria-label":"Your own file"}),l=o("div",{class:"dora-message dora-wrong","aria-\
live":"polite"}),c=!1;i.addEventListener("change",async()=>{let w=i.files?.[0];if(!w)return;let{name:C,size:h}=w;c=!1,v(l,h>a.most_bytes?`${C} is larger than ${d}\
. Put it beside the notebook, and call explore(path, target).`:"");try{let $=h>a.most_bytes?null:await w.arrayBuffer();for(let D=0;$&&D<Math.max(h,1);D+=Re)t.send(
{type:"upload",name:C,size:h,start:D},[$.slice(D,D+Re)])}catch($){v(l,`The browser could not read ${C}. ${$}`)}c=l.textContent!=="",f(),i.value=""});let g=o("st\
rong"),E=V("Column to explain",[],()=>{}),u=T("Search",()=>t.send({type:"open",column:+E.value}),{class:"dora-primary"}),m=o("div",{class:"dora-bar"},g,B("Colum\
n to explain",E),u),y=o("div",{class:"dora-hint"}),p=o("div",{class:"dora-hint","aria-live":"polite"});function f(){let w=t.get("_offer")?.file&&!c&&!t.pending(
"upload");m.hidden=y.hidden=!w}t.watch("_offer",w=>{w&&(f(),v(g,w.file),v(y,w.notes.join(" ")),q(E,w.columns.map((C,h)=>[`${h}`,C])),E.value=`${w.target}`)});let A=N(
w=>s(!w));t.watch("_receipt",()=>{f(),v(p,t.pending("upload","example","open")?"Reading…":""),A(t.get("_frame")?.search??0)});let P=`CSV, Excel, SPSS, Stata, \
Parquet, JSON and more, up to ${d}. It goes to the notebook's kernel only.`;return e.append(o("div",{class:"dora-headline"},"Which columns of a table determine \
another?"),o("div",{class:"dora-title"},"Try an example"),o("div",{class:"dora-examples"},...r),o("div",{class:"dora-title"},"Or use your own file"),o("div",{class:"\
dora-bar"},i,o("span",{class:"dora-hint"},P)),l,m,y,p),{el:e,toggle:n}}var bt=[["unit","Unit","Rows that agree on this column are one person, shop or machine. Tests count units."],["order","Time order","This column puts the rows, o\
r each unit's rows, in time. Tests allow for that."],["counts","Counts","Each row stands for as many cases as this column of whole numbers says."]];function Ie(t){
return bt.map(([e,n,s])=>{let a=V(n,[],d=>{d!=="several"&&t.send({type:"name",option:e,column:d?+d:null})});a.dataset.key=`name ${e}`;let r=({columns:d,named:i,
has_data:l})=>{let c=i[e],g=[["",l?"none":"as it was saved"]];c.length>1&&g.push(["several",c.map(E=>d[E]?.name).join(" and ")]),d.forEach(({name:E,role:M},u)=>M!==
"target"&&g.push([`${u}`,E])),q(a,g),a.value=c.length>1?"several":`${c[0]??""}`,a.disabled=!l};return t.watch("_setup",r),t.onRefusal(()=>r(t.get("_setup"))),B(
j(n,`${e}: ${s}`),a)})}var yt=[["fast","fast (exact)"],["paper","paper (exact)"],["beam","beam (heuristic)"]];function Oe({link:t}){let e=V("Strategy",yt,u=>t.send({type:"option",name:"\
strategy",value:u})),n=u=>{let{label:m,help:y}=t.get("_setup").options[u];return j(m,`${u}: ${y}`)},s=u=>{let{input:m,show:y}=xt(t,u,t.get("_setup").options[u].
label);return{name:u,show:y,el:B(n(u),m)}},a=s("beam_width"),r=[s("k"),s("max_size"),a],d=({options:u})=>{e.value=`${u.strategy.value}`;for(let{name:m,show:y}of r)
y(u[m].value);a.el.hidden=u.strategy.value!=="beam"};t.watch("_setup",d),t.onRefusal(()=>d(t.get("_setup")));let i=[B(n("strategy"),e),...r.map(({el:u})=>u)],l=[
Ie(t),i].map(u=>o("div",{class:"dora-bar"},...u)),c=o("section",{class:"dora-sheet"},...l),{toggle:g,show:E}=F("Options",c);return{el:c,toggle:g,ask:u=>{E(!0),oe(
c,`name ${u}`)?.focus()}}}function xt(t,e,n){let s=o("input",{type:"number",min:1,step:1,"aria-label":n});e==="max_size"&&(s.placeholder="any");let a="",r=()=>{
s.value!==a&&(a=s.value,t.send({type:"option",name:e,value:a===""?null:Number(a)}))};return s.addEventListener("change",r),s.addEventListener("keydown",i=>i.key===
"Enter"&&r()),{input:s,show:i=>{s.value=a=`${i??""}`}}}function Ne({link:t}){let e=V("Target",[],a=>t.send({type:"target",column:+a})),n=o("span",{class:"dora-hint"}),s=a=>{let r=a.columns.filter(l=>l.role==="target"),
d=a.columns.map(({name:l},c)=>[`${c}`,l]),i=r.map(l=>l.name).join(" and ");q(e,r.length>1?[["-1",i],...d]:d),e.value=`${r.length>1?-1:a.columns.findIndex(l=>l===
r[0])}`,e.title=i,e.disabled=!a.has_data,v(n,a.size)};return t.watch("_setup",s),t.onRefusal(()=>s(t.get("_setup"))),o("div",{class:"dora-question"},"What deter\
mines ",e,"? ",n)}function De({link:t}){let e=T("Undo",()=>t.send({type:"undo"}),{class:"dora-quiet"});return t.watch("_receipt",({can_undo:n})=>{!n&&e.matches(
":focus")&&e.nextElementSibling.focus(),e.hidden=!n}),e}var Et="Each branch adds a column. The ringed node was just expanded. A number counts children that are not drawn one by one.",Tt="The most that the set can sco\
re with any columns added.",Lt="The score that the set would reach if more columns separated the target's values perfectly in each of its groups, less what chan\
ce would give then.",_t="A tighter bound. It allows for the rows with different target values that no column which may still be added can tell apart.";function Be(t){
let e=new I(t,"tree"),n=new I(t,"expansion"),s=o("span"),a=o("span",{}," A child is pruned if no larger set below it can beat the last set listed. Its ",j("spec\
ialisation bound",Lt)," or its ",j("reach bound",_t)," shows that, or its parent's bound if that is lower."),r=o("span",{}," A child is pruned if its ",j("bound",
Tt)," cannot beat the last set listed."),d=o("span",{},s,a,r);t.link.watch("_setup",({options:l})=>{a.hidden=l.strategy.value!=="fast",r.hidden=!a.hidden});let i=o(
"div",{class:"dora-steps"},K("tree","The search tree",Et,e.el),K("expansion","The last expansion",d,n.el));return t.link.watch("_frame",l=>{i.hidden=!l.step,v(s,
l.step),e.show(l.rows),n.show(l.rows)}),i}var Pt="The ceiling is the highest bound in the queue: no unseen set can score more. The goal is the k-th best score divided by α.",Ct="Open sets will be exten\
ded by one more column. Parked ones are put off, and extended only if the guarantee α is raised.";function je(t){let{link:e}=t,n=h=>h&&e.send({type:"select",set:h}),
s=new I(t,"gap"),a=new I(t,"queue_size"),r=new I(t,"queue",h=>n(h.set)),d=j("",Ct),i=o("span",{class:"dora-proof"}),l=o("span",{class:"dora-work"}),c,g=o("butto\
n",{type:"button",class:"dora-link"});g.addEventListener("click",h=>h.detail===0&&n(c)),g.addEventListener("pointerdown",()=>n(c));let E=o("span",{class:"dora-n\
ext"},o("b",{},"◇")," Most hopeful: ",g),M=j("It ends when the ceiling meets the goal.",Pt),u=(h,k)=>o("div",{},o("div",{class:"dora-hint"},h),k.el),m=[u(M,s),
u(d,a),u(E,r)],y=o("div",{class:"dora-progress"},...m),p=o("div",{},Le(t),y,Be(t)),{toggle:f,show:A}=F("The search",p),P=o("div",{class:"dora-line"},f,i,l),w=o(
"section",{class:"dora-search"},P,p),C=N(h=>A(!h||p.matches(":focus-within")));return e.watch("_frame",h=>{C(h.state==="done"&&(h.alpha===1||!h.rows.top_sets?.length)&&
!h.step),w.classList.toggle("dora-stepping",h.step!=="");let k=h.state==="running"||(h.rows.history?.length??0)>1,$=k?h.rows.queue_nodes?.find(({depth:D})=>D):void 0;
c=$?.set,g.title=`${$?.name??""}`,v(g,g.title),v(d,h.queue),v(i,h.status.proof),v(l,h.status.work),y.hidden=!k,r.el.hidden=E.hidden=!$&&h.state!=="running";for(let D of[
s,a,r])D.show(h.rows)}),w}function Ve(t){let{link:e}=t,n=i=>i&&e.send({type:"select",set:i}),s=new I(t,"sizes",i=>n(i.set)),a=o("span"),r=K("sizes","Best of each size",a,s.el);Object.assign(
s.el,{tabIndex:0,role:"group"}),s.el.ariaLabel="The best set of each size. The left and right arrows choose one.";let d=-1;return s.el.addEventListener("keydown",
i=>{let l={ArrowLeft:-1,ArrowRight:1}[i.key],c=e.get("_sizes").rows.sizes??[];l&&(i.preventDefault(),d=Math.max(0,Math.min(d+l,c.length-1)),n(c[d]?.set))}),e.watch(
"_sizes",({rows:i,error:l})=>{v(a,l),s.el.hidden=!i.sizes?.length,s.show(i)}),r}var St={run:"Starting…",pause:"Pausing…",step:"Stepping…"},Mt=["restart","undo","option","target","candidates","keep","treat","cut","name"],At="The kernel\
 does not answer. It is busy with a cell, or it was shut down.";function ze({link:t}){let e=o("span",{class:"dora-state",role:"status"});return t.watch("_frame",
n=>{let s=t.pending("run","pause","step"),a=t.pending(...Mt)?"Restarting…":s&&St[s.type];v(e,t.silent?"No answer":a??n.status.state),e.dataset.state=t.silent||
a?"asked":n.state}),e}function qe({link:t}){let e=o("div",{class:"dora-message",role:"alert"});return t.watch("_receipt",({refusal:n})=>{let s=t.get("_frame");v(
e,t.silent?At:n||(s?.message??"")),e.classList.toggle("dora-wrong",s?.state==="error"||n!=="")}),e}function Ke({link:t}){let e=o("div",{class:"dora-others dora-\
hint"}),n=N(s=>{let a=s.flatMap(({explorer:r,target:d})=>{let i=T("Stop it",()=>t.send({type:"stop_other",explorer:r}),{class:"dora-link","aria-label":`Stop the\
 other search for ${d}`,"data-key":`stop ${r}`});return[`Another explorer in this kernel is searching for what determines ${d}. `,i," "]});U(e,a)});return t.watch(
"_receipt",({others:s})=>n(s)),e}var le=class extends EventTarget{theme="light";constructor(e,n){super();let s=()=>{let r=kt(e)??this.theme;r!==e.dataset.theme&&(e.dataset.theme=this.theme=r,this.
dispatchEvent(new Event("change")))};s();let a=setInterval(s,400);n.addEventListener("abort",()=>clearInterval(a))}},se=null;function kt(t){if(t.isConnected){se??=
document.createElement("canvas").getContext("2d",{willReadFrequently:!0});for(let e=Ue(t);e&&se;e=Ue(e)){let n=getComputedStyle(e).backgroundColor;if(n==="rgba(\
0, 0, 0, 0)")continue;se.clearRect(0,0,1,1),se.fillStyle=n,se.fillRect(0,0,1,1);let[s=0,a=0,r=0,d=0]=se.getImageData(0,0,1,1).data;if(d>127)return .3*s+.59*a+.11*
r<128?"dark":"light"}return document.body.classList.contains("vscode-dark")?"dark":"light"}}function Ue(t){let e=t.getRootNode();return t.parentElement??(e instanceof
ShadowRoot?e.host:null)}var $t=2e3;function Rt(t){let{model:e,el:n,signal:s}=t,a=o("div",{class:"dora tex2jax_ignore mathjax_ignore"});a.addEventListener("keydown",c=>{let g=c.key==="E\
nter"&&c.shiftKey;c.ctrlKey||c.metaKey||g||c.key==="Escape"||c.stopPropagation()}),me(a),n.append(a),s.addEventListener("abort",()=>a.remove());let r={link:new re(
e,s),assets:ue(t),themes:new le(a,s),signal:s},d=He(r),i=o("div",{},qe(r),Ke(r));a.append(d.el,i);let l=!1;r.link.watch("_frame",c=>{!c||l||(l=!0,Ht(a,r,d,i))})}
function Ht(t,e,n,s){let a=be(e,t),[r,d]=[Oe(e),$e(e)],i=[Ee(e,a.open),r,ye(e),d,n],l=o("div",{class:"dora-bar dora-head"},Ne(e),o("div",{class:"dora-bar"},ze(e),
Te(e)),o("div",{class:"dora-bar dora-menu"},De(e),...i.map(g=>g.toggle))),c=o("div",{class:"dora-sets"},a.el,we(e),Ve(e));t.replaceChildren(l,...i.map(g=>g.el),
s,fe(e,a.open,r.ask),o("div",{class:"dora-body"},ke(e,a.open,d.model),c,je(e)))}var It=()=>{let t=0;return{render(e){Rt(e),t++,e.signal.addEventListener("abort",
()=>{t--,setTimeout(()=>{try{t===0&&e.model.send({type:"hidden"})}catch{}},$t)})}}},un=It;export{un as default};
